# Runs once, into a new database.
insert Person { name := 'Fritz Lang' };
insert Person { name := 'Buster Keaton' };

insert Movie { title := 'Metropolis', year := 1927, director := (select Person filter .name = 'Fritz Lang') };
insert Movie { title := 'M', year := 1931, director := (select Person filter .name = 'Fritz Lang') };
insert Movie { title := 'Sherlock Jr.', year := 1924, director := (select Person filter .name = 'Buster Keaton') };

insert Review { movie := (select Movie filter .title = 'Metropolis'), stars := 5, body := 'A sample review.' };

for book in {
  ('Don Quixote', 'Miguel de Cervantes', 1605),
  ('Pride and Prejudice', 'Jane Austen', 1813),
  ('Emma', 'Jane Austen', 1815),
  ('Frankenstein', 'Mary Shelley', 1818),
  ('Jane Eyre', 'Charlotte Brontë', 1847),
  ('Moby-Dick', 'Herman Melville', 1851),
  ('Madame Bovary', 'Gustave Flaubert', 1857),
  ('War and Peace', 'Leo Tolstoy', 1869),
  ('Middlemarch', 'George Eliot', 1871),
  ('Dom Casmurro', 'Machado de Assis', 1899),
  ('Kokoro', 'Natsume Sōseki', 1914),
  ('Mrs Dalloway', 'Virginia Woolf', 1925),
}
union (insert Book { title := book.0, author := book.1, year := <int32>book.2 });

select {
  notes := Note { * },
  samples := (select Sample { *, tags := (with tag := .tags select tag order by tag) } order by .text),
  people := (
    select Person { *, identity: { * }, mentor: { name, @since }, likes: { name, @weight } order by .name }
    order by .name
  ),
  factors := ext::auth::EmailPasswordFactor { *, identity },
  pets := public::inner::Pet { * },
  found := count(fts::search(Sample, 'archivist', language := 'eng')),
}

package ledger

import (
	"bytes"
	"fmt"

	"github.com/edgesim/edgesim/internal/fix"
)

const checkpointFormat = 1

// Checkpoint returns the state that the records so far have led to.
func (s *Store) Checkpoint() []byte {
	var parts [][]byte
	b := appendNumber(appendNumber(nil, checkpointFormat), len(s.ledgers))
	for _, l := range s.ledgers {
		b = appendNumber(appendSession(b, l.Session), int(l.version))
		b = appendNumber(appendNumber(b, l.nextIn), l.nextOut)
		b = appendNumber(b, len(l.kept.pages))
		for _, p := range l.kept.pages {
			b = appendNumber(appendNumber(appendNumber(b, p.last), p.count), len(p.data))
			parts, b = append(parts, b, p.data), nil
		}
		b = appendNumber(b, len(l.owed))
		for _, m := range l.owed {
			b = appendSized(appendSized(b, m.Type), m.Body)
		}
	}
	return bytes.Join(append(parts, b), nil) // one copy, into memory that is not cleared first
}

// Restore loads a checkpoint into an empty store.
func (s *Store) Restore(state []byte) error {
	d := decoder{rest: state}
	if format := d.number(); format != checkpointFormat {
		return fmt.Errorf("the sessions were saved in format %d, and this release reads format %d", format, checkpointFormat)
	}
	for n := d.number(); n > 0 && !d.failed; n-- {
		l := s.add(d.session())
		l.version, l.nextIn, l.nextOut = fix.Version(d.number()), d.number(), d.number()
		for n := d.number(); n > 0 && !d.failed; n-- {
			p := page{last: d.number(), count: d.number(), data: bytes.Clone(d.sized())}
			l.kept.pages = append(l.kept.pages, p)
			l.kept.size += len(p.data)
			l.kept.count += p.count
		}
		for n := d.number(); n > 0 && !d.failed; n-- {
			l.owed = append(l.owed, Message{Type: fix.MsgType(d.sized()), Body: bytes.Clone(d.sized())})
		}
		s.used += l.kept.size
	}
	s.grow(0) // the room may have been lowered since
	return d.finish()
}

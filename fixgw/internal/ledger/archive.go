package ledger

import (
	"iter"
	"slices"
	"sort"

	"github.com/quickfixgo/tag"

	"github.com/edgesim/edgesim/internal/fix"
)

// pageSize is how much of an archive is forgotten at a time.
const pageSize = 16 << 10

// archive holds messages in order of number, packed into pages. So the
// collector has nothing to trace, and a checkpoint is a few large copies.
type archive struct {
	pages       []page
	size, count int
}

// page is encoded messages. Its bytes are never overwritten, so other
// goroutines may read what they were given while it grows.
type page struct {
	data        []byte
	last, count int
}

func (p page) all() iter.Seq[Message] {
	return func(yield func(Message) bool) {
		for d := (decoder{rest: p.data}); len(d.rest) > 0; {
			if m := d.message(); d.failed || !yield(m) {
				return
			}
		}
	}
}

// add keeps a copy of m, and returns it.
func (a *archive) add(m Message) Message {
	const overhead = 32 // more than a message's number, time and lengths take
	switch n := len(a.pages); {
	case n == 0:
		a.pages = append(a.pages, page{}) // grown as needed: most sessions are small
	case len(a.pages[n-1].data)+len(m.Body)+overhead > pageSize:
		a.pages = append(a.pages, page{data: make([]byte, 0, pageSize)})
	}
	p := &a.pages[len(a.pages)-1]
	before := len(p.data)
	p.data, p.last = appendMessage(p.data, m), m.Seq
	p.count++
	a.count++
	a.size += len(p.data) - before
	m.Body = slices.Clip(p.data[len(p.data)-len(m.Body):])
	return m
}

func (a *archive) uncount(p page) { a.size, a.count = a.size-len(p.data), a.count-p.count }

func (a *archive) forgetOldest() {
	a.uncount(a.pages[0])
	a.pages[0] = page{}
	a.pages = a.pages[1:]
}

func (a *archive) forgetFrom(seq int) {
	i := a.find(seq)
	if i == len(a.pages) {
		return
	}
	split := a.pages[i]
	for _, p := range a.pages[i:] {
		a.uncount(p)
	}
	a.pages = slices.Delete(a.pages, i, len(a.pages))
	for m := range split.all() {
		if m.Seq < seq {
			a.add(m)
		}
	}
}

// find returns the first page that reaches seq.
func (a *archive) find(seq int) int {
	return sort.Search(len(a.pages), func(i int) bool { return a.pages[i].last >= seq })
}

func (a *archive) latest() (latest Message, found bool) {
	for i := len(a.pages) - 1; i >= 0 && !found; i-- {
		for m := range a.pages[i].all() {
			if !m.Type.Admin() {
				latest, found = m, true
			}
		}
	}
	return latest, found
}

func (a *archive) span(from, to int) *Span {
	end := min(a.find(to)+1, len(a.pages))
	return &Span{from: from, to: to, pages: slices.Clone(a.pages[min(a.find(from), end):end])}
}

// Span is a range of a session's messages, as they stood when it was taken. It
// may be read on any goroutine.
type Span struct {
	from, to int
	pages    []page
}

// Size returns roughly how many bytes the span takes, beyond the archive's.
func (s *Span) Size() int { return 64 * (len(s.pages) + 1) }

// All yields the messages that are kept, and a gap fill, with no time, for each
// run of numbers that are not.
func (s *Span) All() iter.Seq[Message] {
	return func(yield func(Message) bool) {
		next := s.from
		for _, p := range s.pages {
			for m := range p.all() {
				if m.Seq < s.from || m.Seq > s.to {
					continue
				}
				if m.Seq > next && !yield(gapFill(next, m.Seq)) || !yield(m) {
					return
				}
				next = m.Seq + 1
			}
		}
		if next <= s.to {
			yield(gapFill(next, s.to+1))
		}
	}
}

func gapFill(seq, next int) Message {
	var body fix.Message
	body.AddInt(tag.NewSeqNo, next).Add(tag.GapFillFlag, "Y")
	return Message{Seq: seq, Type: fix.SequenceReset, Body: body.Bytes()}
}

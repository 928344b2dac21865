package scenario

import (
	"fmt"
	"slices"
	"strings"
)

// pair sets an expected line beside the one that happened. Either may be missing.
type pair struct {
	wanted, actual *line
}

func (p pair) agrees() bool { return p.wanted != nil && p.actual != nil && p.wanted.fits(p.actual) }

// align pairs lines within each stream. The pairs are in the order expected,
// and a line that was not expected comes before the next one of its stream
// that was, or else at the end.
func align(wanted, actual []line) []pair {
	pending := map[string][]*line{}
	for i := range actual {
		pending[actual[i].stream] = append(pending[actual[i].stream], &actual[i])
	}
	var pairs []pair
	paired := map[*line]bool{}
	for i := range wanted {
		w := &wanted[i]
		queue := pending[w.stream]
		at := slices.IndexFunc(queue, func(a *line) bool { return a.head == w.head })
		if at < 0 {
			pairs = append(pairs, pair{wanted: w})
			continue
		}
		for _, skipped := range queue[:at] {
			pairs, paired[skipped] = append(pairs, pair{actual: skipped}), true
		}
		pairs, paired[queue[at]] = append(pairs, pair{w, queue[at]}), true
		pending[w.stream] = queue[at+1:]
	}
	for i := range actual {
		if !paired[&actual[i]] {
			pairs = append(pairs, pair{actual: &actual[i]})
		}
	}
	return pairs
}

// Mismatch is a step that did not do what its scenario says.
type Mismatch struct {
	File string
	// Line is that of the first wrong expectation, or else the step's.
	Line int
	Step Step
	// Expected and Actual are the whole lists. Lines at fault begin with "!".
	Expected, Actual []string
}

// compare returns nil if every pair agrees.
func compare(file string, step Step, pairs []pair) *Mismatch {
	if !slices.ContainsFunc(pairs, func(p pair) bool { return !p.agrees() }) {
		return nil
	}
	m := &Mismatch{File: file, Line: step.Line, Step: step}
	for _, p := range pairs {
		mark := "  "
		if !p.agrees() {
			mark = "! "
			if p.wanted != nil && m.Line == step.Line {
				m.Line = p.wanted.number
			}
		}
		if p.wanted != nil {
			m.Expected = append(m.Expected, mark+p.wanted.expected())
		}
		if p.actual != nil {
			m.Actual = append(m.Actual, mark+p.actual.explain(p.wanted))
		}
	}
	return m
}

func (m *Mismatch) Error() string {
	list := func(lines []string) string {
		if lines == nil {
			return " nothing"
		}
		return "\n    " + strings.Join(lines, "\n    ")
	}
	return fmt.Sprintf("%s:%d: after %q\n  expected:%s\n  actual:%s", m.File, m.Line, m.Step.Text, list(m.Expected), list(m.Actual))
}

package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/edgesim/edgesim/internal/ticket"
	"github.com/edgesim/edgesim/market"
)

// line is a report or a row of a check: as expected, or as it happened.
type line struct {
	// stream groups the lines whose order matters.
	stream string
	// head is what the line cannot leave out, such as "o1 filled".
	head  string
	facts []fact
	// quote stands in for all else in a check of a quote.
	quote *market.Quote
	// text is a report's Text(58). On an expected line it is a part to look for.
	text string
	// number is an expected line's place in its file.
	number int
}

// fact is a detail of a line: "ranked 10.00", or with no label "hidden" or "100".
// Values have one spelling, so they compare as text.
type fact struct {
	label, value string
	// denied: the expected line says that this is not so.
	denied bool
	// quiet: the fact is written out only if the expected line asks about it.
	quiet bool
}

// anyATS is the venue of a fill in an ATS, and stands for any in a child order.
const anyATS = "ATS"

func (f fact) String() string {
	text := strings.TrimSpace(f.label + " " + f.value)
	if f.denied {
		return "not " + text
	}
	return text
}

func (f fact) fits(actual fact) bool {
	return f.label == actual.label && (f.value == actual.value || f.value == anyATS && strings.HasPrefix(actual.value, anyATS))
}

// say adds a fact that is always written out.
func (l *line) say(label string, value fmt.Stringer) { l.add(label, value.String(), true) }

// add adds a fact, which is quiet unless it is notable.
func (l *line) add(label, value string, notable bool) {
	l.facts = append(l.facts, fact{label: label, value: value, quiet: !notable})
}

func (l *line) count(label string, n market.Quantity, notable bool) {
	l.add(label, fmt.Sprint(n), notable)
}

// price adds a price, which is quiet if there is none.
func (l *line) price(label string, p market.Price) { l.add(label, formatPrice(p), p != 0) }

// flag adds a word if it applies.
func (l *line) flag(word string, applies bool) {
	if applies {
		l.add("", word, true)
	}
}

// fits reports whether all that this expected line says is true of actual.
func (l *line) fits(actual *line) bool {
	if l.head != actual.head || !says(actual.text, l.text) {
		return false
	}
	if l.quote != nil {
		return actual.quote != nil && levelFits(l.quote.Bid, actual.quote.Bid) && levelFits(l.quote.Ask, actual.quote.Ask)
	}
	for _, f := range l.facts {
		if slices.ContainsFunc(actual.facts, f.fits) == f.denied {
			return false
		}
	}
	return true
}

func levelFits(wanted, actual market.Level) bool {
	return wanted.Price == actual.Price && cmp.Or(wanted.Size, actual.Size) == actual.Size
}

// says reports whether text has the words, whatever their case and spacing.
func says(text, words string) bool {
	squeeze := func(s string) string { return strings.ToLower(strings.Join(strings.Fields(s), "")) }
	return strings.Contains(squeeze(text), squeeze(words))
}

// expected writes an expected line, as the variant being run reads it.
func (l *line) expected() string {
	if l.text == "" {
		return l.write(nil)
	}
	return l.write(nil) + " saying " + l.text
}

// write writes a line with its notable facts, and those that wanted asks about.
func (l *line) write(wanted *line) string {
	if l.quote != nil {
		return ticket.FormatQuote(*l.quote)
	}
	words := []string{l.head}
	for _, f := range l.facts {
		asked := wanted != nil && slices.ContainsFunc(wanted.facts, func(w fact) bool { return w.label == f.label })
		if !f.quiet || asked {
			words = append(words, f.String())
		}
	}
	return strings.TrimSpace(strings.Join(words, " "))
}

// explain is write, with the report's text as a comment.
func (l *line) explain(wanted *line) string {
	if l.text == "" {
		return l.write(wanted)
	}
	return l.write(wanted) + "  # " + l.text
}

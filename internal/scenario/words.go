package scenario

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/edgesim/edgesim/internal/ticket"
	"github.com/edgesim/edgesim/market"
)

// defaultQuoteSize is the size of a quote that gives none.
const defaultQuoteSize = 100

var (
	namePattern = regexp.MustCompile(`^[a-z][a-z0-9_]{0,39}$`)
	firmPattern = regexp.MustCompile(`^[A-Z0-9][A-Z0-9_.]{0,19}(:[A-Z0-9_.]{1,20})?$`)
)

// end checks that a line has been read to its end.
func end(w *ticket.Words) error {
	if w.Empty() {
		return nil
	}
	return fmt.Errorf("the line should end before %q", w.Rest())
}

// readName reads the name of an order or a request.
func readName(w *ticket.Words) (string, error) {
	word, err := w.Word("the order's name")
	if name := strings.ToLower(word); err != nil || namePattern.MatchString(name) {
		return name, err
	}
	return "", fmt.Errorf("%q is no name; a name is a letter, then up to 39 letters, digits and underscores", word)
}

func readVenue(w *ticket.Words, what string, allowed market.VenueSet) (market.Venue, error) {
	word, err := w.Word(what)
	if err != nil {
		return 0, err
	}
	var v market.Venue
	if v.UnmarshalText([]byte(word)) != nil || !allowed.Has(v) {
		return 0, fmt.Errorf("%s cannot be %q; use one of %s", what, word, allowed)
	}
	return v, nil
}

func readSwitch(w *ticket.Words, what string) (bool, error) {
	switch {
	case w.Take("on", "true", "yes"):
		return true, nil
	case w.Take("off", "false", "no"):
		return false, nil
	}
	return false, fmt.Errorf("%s is followed by on or off", what)
}

// readPrice reads a price, or "none" as no price.
func readPrice(w *ticket.Words, what string) (market.Price, error) {
	if w.Take("none") {
		return 0, nil
	}
	return w.Price(what)
}

// readLevel reads [SIZE @] PRICE, or "none". A size left out is zero.
func readLevel(w *ticket.Words, what string) (l market.Level, err error) {
	ahead := *w
	ahead.Next()
	if ahead.Take("@") {
		if l.Size, err = w.Quantity(what + "'s size"); err != nil {
			return l, err
		}
		if l.Size == 0 {
			return l, fmt.Errorf(`%s has no size; write "none" for a missing side`, what)
		}
		w.Next()
	}
	l.Price, err = readPrice(w, what)
	return l, err
}

// readQuote reads BID x ASK.
func readQuote(w *ticket.Words) (q market.Quote, err error) {
	if q.Bid, err = readLevel(w, "the bid"); err != nil {
		return q, err
	}
	if !w.Take("x", "×") {
		return q, errors.New(`a quote has an x between its bid and its offer, as in "10.00 x 10.01" or "500 @ 10.00 x none"`)
	}
	q.Ask, err = readLevel(w, "the offer")
	return q, err
}

// sized gives the default size to the sides that have only a price.
func sized(q market.Quote) market.Quote {
	for _, l := range []*market.Level{&q.Bid, &q.Ask} {
		if l.Price != 0 && l.Size == 0 {
			l.Size = defaultQuoteSize
		}
	}
	return q
}

func formatPrice(p market.Price) string {
	if p == 0 {
		return "none"
	}
	return p.String()
}

func formatQuote(q market.Quote) string {
	var sides []string
	for _, l := range []market.Level{q.Bid, q.Ask} {
		if l.Price == 0 || l.Size == 0 {
			sides = append(sides, formatPrice(l.Price))
		} else {
			sides = append(sides, fmt.Sprint(l.Size, " @ ", l.Price))
		}
	}
	return strings.Join(sides, " x ")
}

package scenario

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/edgesim/edgesim/internal/ticket"
	"github.com/edgesim/edgesim/market"
)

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

func formatPrice(p market.Price) string {
	if p == 0 {
		return "none"
	}
	return p.String()
}

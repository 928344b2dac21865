package ticket

import (
	"errors"
	"fmt"

	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/market"
)

// ParseChange reads what a replace changes: any of a quantity, "@ PRICE",
// "market", "stop PRICE", "max_floor N", "long", "short" and "short_exempt".
// The caller says whose order it is, and which.
func ParseChange(text string) (*engine.Replace, error) {
	w, change := Split(text), &engine.Replace{}
	if w.Empty() {
		return nil, errors.New(`the replace changes nothing; give a quantity or a price, as in "300 @ 10.02"`)
	}
	for !w.Empty() {
		if err := readChange(w, change); err != nil {
			return nil, err
		}
	}
	return change, nil
}

func readChange(w *Words, c *engine.Replace) (err error) {
	if m, ok := marking(w); ok || w.Take("long") {
		c.Marking = &m
		return nil
	}
	switch {
	case w.AtNumber() && c.Quantity == nil:
		c.Quantity = new(market.Quantity)
		*c.Quantity, err = w.Quantity("the quantity")
	case w.Take("@"):
		c.Limit, err = w.Price("the limit")
	case w.Take("stop"):
		c.Stop, err = w.Price("the stop price")
	case w.Take("max_floor"):
		c.MaxFloor = new(market.Quantity)
		*c.MaxFloor, err = w.Quantity("max_floor")
	case w.Take("market"):
		c.Type = new(engine.Market)
	case w.Take("cancel_on_reject"):
		c.CancelOnReject = true
	default:
		err = fmt.Errorf("a replace cannot change %q; it takes a quantity, @ PRICE, market, stop PRICE, max_floor N, long, short, short_exempt and cancel_on_reject", w.Next())
	}
	return err
}

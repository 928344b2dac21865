package scenario

import (
	"errors"
	"fmt"
	"strings"

	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/market"
)

// The endings of the names of a bulk message's two orders.
const bidSuffix, askSuffix = "-bid", "-ask"

// mirror swaps buys and sells, and reflects prices about a pivot. With no pivot
// it changes nothing.
type mirror struct {
	pivot market.Price
	// err is set by anything that has no mirror image.
	err error
}

func (m *mirror) price(p market.Price) market.Price {
	if m.pivot == 0 || p == 0 {
		return p
	}
	image := 2*m.pivot - p
	if image <= 0 {
		m.err = fmt.Errorf("%s has no mirror image about %s: it would not be above zero", p, m.pivot)
	}
	return image
}

func (m *mirror) side(s market.Side) market.Side {
	if m.pivot == 0 {
		return s
	}
	return s.Opposite()
}

func (m *mirror) quote(q market.Quote) (image market.Quote) {
	for _, s := range []market.Side{market.Buy, market.Sell} {
		image.Set(m.side(s), market.Level{Price: m.price(q.On(s).Price), Size: q.On(s).Size})
	}
	return image
}

func (m *mirror) marking(marking market.Marking) {
	if m.pivot != 0 && marking != market.Long {
		m.err = errors.New(`a short sale has no mirror image; give this scenario "mirror off"`)
	}
}

func (m *mirror) order(o *engine.Order) {
	m.marking(o.Marking)
	o.Side, o.Limit, o.Stop = m.side(o.Side), m.price(o.Limit), m.price(o.Stop)
	if m.pivot != 0 {
		o.Offset = -o.Offset
	}
}

func (m *mirror) name(name string) string {
	if m.pivot == 0 {
		return name
	}
	return strings.NewReplacer(bidSuffix, askSuffix, askSuffix, bidSuffix).Replace(name)
}

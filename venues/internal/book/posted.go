package book

import (
	"math"
	"slices"

	"github.com/edgesim/edgesim/market"
)

var sides = [...]market.Side{market.Buy, market.Sell}

// Follow fills the posted orders that the market has come to, and moves the
// others as near their limits as it now allows.
func (d Desk) Follow() {
	if d.Tape.Halted {
		return
	}
	d.meet()
	for _, o := range d.Held {
		if o.Child.Handling == market.Post && o.Leaves > 0 && o.Price != o.Child.Limit {
			d.execute(o, false)
		}
	}
	d.dropFinished()
	for _, s := range sides {
		touch := d.touch()
		for _, o := range d.Held {
			if o.Child.Handling == market.Post && o.Child.Side == s {
				o.Price = d.workingPrice(o, touch)
			}
		}
	}
}

// meet trades the posted orders with the quotes that reach them. A quote on
// another exchange is taken too: its owner would have had to come here rather
// than lock the market, Rule 610(d).
func (d Desk) meet() {
	for _, s := range sides {
		for _, posted := range ranked(s, d.posted(s)) {
			if !d.meetOrder(posted.held) {
				break
			}
		}
	}
	d.dropFinished()
}

// meetOrder reports whether any quote reached o.
func (d Desk) meetOrder(o *Order) (reached bool) {
	s, contra := o.Child.Side, o.Child.Side.Opposite()
	for _, i := range ranked(contra, slices.Concat(d.own(contra), d.others(contra))) {
		if o.Leaves == 0 || !s.Reaches(o.Price, i.Price) {
			break
		}
		reached = true
		price := s.Cap(o.Price, d.Tape.protection(o.Child))
		if d.mayRest(o, price) {
			d.trade(o, i, market.Level{Price: price, Size: min(o.Leaves, i.Size)})
		}
	}
	return reached
}

// mayRest reports whether the posted order o may trade at p. A short sale that
// was displayed above the best bid may trade there even when the bid has come
// up to it, Rule 201(b)(1)(iii)(A).
func (d Desk) mayRest(o *Order, p market.Price) bool {
	return d.Tape.permits(o.Child, p) || !o.Child.Hidden && d.Tape.open(p)
}

// workingPrice returns o's limit, or the nearest price that is within the band
// and does not lock touch. That keeps a restricted short sale above the best
// bid too, as Rule 201 asks.
func (d Desk) workingPrice(o *Order, touch market.Touch) market.Price {
	s, ticks := o.Child.Side, d.Tape.Ticks
	price := o.Child.Limit
	if band := d.Tape.Bands.Limit(s); !s.Allows(band, price) {
		price = ticks.Round(s, band)
	}
	if contra := touch[s.Opposite()]; contra != 0 && s.Reaches(price, contra) {
		price = ticks.Behind(s, contra)
	}
	return price
}

// touch returns the best prices displayed anywhere, odd lots here included.
func (d Desk) touch() market.Touch {
	touch := d.Lit.Touch()
	for _, o := range d.Held {
		if s := o.Child.Side; !o.Child.Hidden {
			touch[s] = s.Best(touch[s], o.Price)
		}
	}
	for _, s := range sides {
		touch[s] = s.Best(touch[s], d.Tape.best(s))
	}
	return touch
}

// Publish returns the venue's quote, and whether it differs from the last.
func (d Desk) Publish() (market.Quote, bool) {
	was := d.Published
	d.Published = market.Quote{Bid: d.shown(market.Buy), Ask: d.shown(market.Sell)}
	return d.Published, d.Published != was
}

// shown returns the best price at which displayed interest adds up to a round lot.
func (d Desk) shown(s market.Side) market.Level {
	if len(d.Held) == 0 {
		return d.Lit.On(s)
	}
	contra := d.Lit.On(s.Opposite()).Price
	var level market.Level
	for _, i := range ranked(s, slices.Concat(d.own(s), d.posted(s))) {
		if i.Price != level.Price && level.Size >= d.Tape.RoundLot && level.Size > 0 {
			break
		}
		// Only a halt or a band can leave an order facing the venue's own quote.
		if i.held == nil || !i.held.Child.Hidden && (contra == 0 || !s.Reaches(i.Price, contra)) {
			level = market.Level{Price: i.Price, Size: level.Size + min(i.Size, math.MaxInt32-level.Size)}
		}
	}
	if level.Size < d.Tape.RoundLot {
		return d.Lit.On(s)
	}
	return level
}

package routing

import (
	"cmp"
	"slices"

	"github.com/edgesim/edgesim/market"
)

// VenueQuote is one exchange's protected quote.
type VenueQuote struct {
	Venue market.Venue
	Quote market.Quote
}

// Instructions are an order's own choices within its strategy.
type Instructions struct {
	Delivery    Delivery
	Destination market.Venue
	// Dark adds DRT to a strategy that lacks it; LitOnly takes it out.
	Dark, LitOnly bool
	// PostAway posts the rest on Destination.
	PostAway bool
	// Immediate keeps the rest from posting anywhere.
	Immediate bool
	// ISO makes a Directed stage a Directed ISO.
	ISO bool
	// AllOrNone allows only a child for the whole order, filled in full.
	AllOrNone bool
	// Repeat goes back to the destination for as long as it fills, Rule 5.36(a)(1)(C).
	Repeat bool
}

// Route is an order's progress through its strategy. It is plain data, so it
// can be saved.
type Route struct {
	Instructions
	// Stages are those that remain, the current one first.
	Stages []Stage
	// Drawn are the ATSs that the current Dark stage has yet to try.
	Drawn []market.Venue
}

// Situation is an order and its market, at the moment of routing.
type Situation struct {
	Side     market.Side
	Limit    market.Price // missing for a market order
	Quantity market.Quantity
	// Marketable: what the home book left of the order reached an away quote.
	// Any other order leaves only to post, Rule 11.11.
	Marketable bool
	// Quotes are those of the accessible away exchanges.
	Quotes []VenueQuote
	// No quote beyond Bound is taken: it is the home market's own best contra
	// price, or the price band.
	Bound market.Price
	// Barred venues are under self-help.
	Barred market.VenueSet
	// Spent venues have failed to fill this order at the price that they still
	// quote, and are not asked again. So every route ends.
	Spent market.VenueSet
}

// Wave is the child orders that leave together. Only their Venue, Quantity,
// Limit, Handling, ISO and Onward are set.
type Wave struct {
	Kind     StageKind
	Children []market.Child
	// Draw is the DRT draw, if this wave made one.
	Draw []Standing
}

// Start lays out the stages for one order.
func (s *Strategy) Start(in Instructions) Route {
	r := Route{Instructions: in}
	if in.Dark && !s.Has(Dark) {
		r.Stages = append(r.Stages, Stage{Kind: Dark})
	}
	for _, stage := range s.Stages {
		if stage.Kind != Dark || !in.LitOnly && !in.ISO {
			r.Stages = append(r.Stages, stage)
		}
	}
	if in.PostAway {
		r.Stages = append(r.Stages, Stage{Kind: Posting, Venues: []market.Venue{in.Destination}})
	}
	return r
}

// Next returns the next wave, which has no children once the strategy has run out.
func (r *Route) Next(s Situation, drt *DRT) Wave {
	for len(r.Stages) > 0 {
		stage := r.Stages[0]
		wave, finished := Wave{Kind: stage.Kind}, true
		switch {
		case stage.Kind == Posting:
			wave.Children = r.post(stage, s)
		case stage.Kind == Directed && (s.Marketable || r.ISO):
			wave.Children = r.whole(r.Destination, s)
			if r.Repeat {
				r.Stages[0], finished = Stage{Kind: Lit, Venues: []market.Venue{r.Destination}}, false
			}
		case !s.Marketable:
		case stage.Kind == Dark:
			wave.Children, wave.Draw = r.dark(s, drt)
			finished = len(r.Drawn) == 0
		default:
			wave.Children = r.lit(stage, s)
			finished = wave.Children == nil
		}
		if finished {
			r.Stages = r.Stages[1:]
		}
		if wave.Children != nil {
			return wave
		}
	}
	return Wave{}
}

// whole sends all that is left to one venue.
func (r *Route) whole(v market.Venue, s Situation) []market.Child {
	if s.Barred.Has(v) {
		return nil
	}
	return []market.Child{{Venue: v, Quantity: s.Quantity, Limit: s.Limit, Handling: r.handling(), ISO: r.ISO}}
}

func (r *Route) handling() market.Handling {
	if r.AllOrNone {
		return market.AllOrNothing
	}
	return market.Immediate
}

// post lets the child rest only in the last stage: under Post to Away, the
// strategy's own posting venue is just one more place to look.
func (r *Route) post(stage Stage, s Situation) []market.Child {
	rests := len(r.Stages) == 1 && !r.Immediate
	if !rests && !s.Marketable {
		return nil
	}
	children := r.whole(stage.Venues[0], s)
	for i := range children {
		children[i].Onward = stage.Onward
		if rests {
			children[i].Handling = market.Post
		}
	}
	return children
}

func (r *Route) dark(s Situation, drt *DRT) (children []market.Child, draw []Standing) {
	if len(r.Drawn) == 0 {
		draw = drt.Draw()
		for _, standing := range draw {
			r.Drawn = append(r.Drawn, standing.Venue)
		}
	}
	for children == nil && len(r.Drawn) > 0 {
		children, r.Drawn = r.whole(r.Drawn[0], s), r.Drawn[1:]
	}
	return children, draw
}

// lit takes displayed quotes, best price first. It never goes behind a quote
// that it is not taking, be that the home market's or one outside its table:
// that would be a trade-through, Rule 611.
func (r *Route) lit(stage Stage, s Situation) []market.Child {
	contra := s.Side.Opposite()
	bound := s.Side.Cap(s.Limit, s.Bound)
	var children []market.Child
	for _, q := range s.Quotes {
		quoted := q.Quote.On(contra)
		switch {
		case quoted.Price == 0:
		case !slices.Contains(stage.Venues, q.Venue) || s.Spent.Has(q.Venue) || r.AllOrNone && quoted.Size < s.Quantity:
			bound = s.Side.Cap(bound, quoted.Price)
		default:
			children = append(children, market.Child{Venue: q.Venue, Quantity: quoted.Size, Limit: quoted.Price, Handling: r.handling()})
		}
	}
	slices.SortFunc(children, func(a, b market.Child) int {
		return cmp.Or(
			cmp.Compare(s.Side.Signed(a.Limit), s.Side.Signed(b.Limit)),
			slices.Index(stage.Venues, a.Venue)-slices.Index(stage.Venues, b.Venue))
	})
	sweeps := stage.Kind == Sweep || r.Delivery == RTF
	var wave []market.Child
	for _, c := range children {
		if s.Quantity == 0 || !s.Side.Allows(bound, c.Limit) || !sweeps && c.Limit != children[0].Limit {
			break
		}
		c.Quantity, c.ISO = min(c.Quantity, s.Quantity), sweeps
		s.Quantity -= c.Quantity
		wave = append(wave, c)
	}
	return wave
}

package conformance

import (
	"cmp"
	"slices"

	"github.com/quickfixgo/tag"

	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/internal/dialect"
	"github.com/edgesim/edgesim/internal/fix"
	"github.com/edgesim/edgesim/market"
	"github.com/edgesim/edgesim/routing"
)

// checkTerms judges what the market would refuse whatever its state.
func (m *Monitor) checkTerms(o *engine.Order) {
	m.checkTicks(o.Symbol, o.Peg, o.Limit, o.Stop)
	if o.Peg == engine.MDO {
		m.checkMDO(o)
	}
	markets := m.profile.Rules.Markets
	for i := range markets {
		if markets[i].Market == m.profile.Market {
			m.checkRouting(&markets[i].Routing, o)
		}
	}
}

func (m *Monitor) checkTicks(symbol market.Symbol, peg engine.Peg, limit, stop market.Price) {
	ticks := market.StockTicks()
	if market.OptionExchanges.Has(m.profile.Market) {
		series, _ := symbol.Series()
		rules := m.profile.Rules
		ticks = rules.DefaultClass.Ticks
		if i := slices.IndexFunc(rules.Classes, func(c engine.Class) bool { return c.Root == series.Root }); i >= 0 {
			ticks = rules.Classes[i].Ticks
		}
	}
	check := func(t fix.Tag, p market.Price) {
		if ticks.At(p) > 0 && !ticks.Holds(p) {
			m.raise(subPennyPrice, t, "%s is not a multiple of %s", dialect.Describe(t, p.String()), ticks.At(p))
		}
	}
	// A midpoint peg may trade between ticks, so its limit may lie there too.
	if peg != engine.MidpointPeg && peg != engine.UnlockedMidpointPeg {
		check(tag.Price, limit)
	}
	check(tag.StopPx, stop)
}

// checkMDO follows Rule 11.8(g).
func (m *Monitor) checkMDO(o *engine.Order) {
	fault := func(t fix.Tag, why string) {
		m.raise(illegalMDO, t, "%s: %s", dialect.Describe(t, m.message.Get(t)), why)
	}
	if market.OptionExchanges.Has(m.profile.Market) {
		fault(tag.ExecInst, "the options market has no MDOs")
		return
	}
	hidden := o.Display == engine.Hidden || o.Display == engine.HiddenCancelBack || o.QDP && o.Display == engine.DefaultDisplay
	if o.TimeInForce == engine.IOC || o.TimeInForce == engine.FOK {
		fault(tag.TimeInForce, "an MDO must be able to rest")
	}
	if !hidden && o.Side.Signed(o.Offset) > 0 {
		fault(tag.PegDifference, "a displayed MDO takes no aggressive offset")
	}
	// With no limit, the price and so the tick are unknown; the finest is assumed.
	if tick := market.StockTicks().At(o.Limit); o.Offset%tick != 0 {
		fault(tag.PegDifference, "an offset is a multiple of "+tick.String())
	}
	if !hidden && o.MinQuantity > 0 {
		fault(tag.MinQty, "only a hidden MDO takes a minimum quantity")
	}
	if o.Routing == engine.PostAway {
		fault(dialect.TagRoutingInst, "an MDO never routes")
	}
}

// checkRouting holds an order against the market's table, Rules 11.11(g) and 5.36(a)(2).
func (m *Monitor) checkRouting(table *routing.Table, o *engine.Order) {
	name := cmp.Or(o.Strategy, table.Default)
	if successor, retired := table.Retired[name]; retired {
		if !m.profile.ConvertRetired {
			m.raise(retiredStrategy, 0, "%s is retired; its successor is %s", name, successor)
		}
		name = successor
	}
	fault := func(t fix.Tag, what string, allows func(*routing.Strategy) bool) {
		m.raise(routingNotOffered, t, "%s: %s offers %s%s", dialect.Describe(t, m.message.Get(t)), m.profile.Market, what, table.Offered(allows))
	}
	switch s := table.Find(name); {
	case s == nil:
		fault(dialect.TagRoutStrategy, "", func(*routing.Strategy) bool { return true })
	case o.Routing == engine.PostAway && !s.PostAway:
		fault(dialect.TagRoutingInst, "Post to Away with ", func(s *routing.Strategy) bool { return s.PostAway })
	case o.Delivery == routing.RTF && !s.Delivery:
		fault(dialect.TagRouteDeliveryMethod, "that choice with ", func(s *routing.Strategy) bool { return s.Delivery })
	case o.Destination == market.NoVenue && (o.Routing == engine.PostAway || s.Has(routing.Directed)):
		m.raise(missingTag, tag.ExDestination, "ExDestination(100) is missing: a directed or Post to Away order names its venue")
	}
}

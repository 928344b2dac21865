package engine_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strconv"
	"testing"

	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/market"
)

const centre = 100 * market.Dollar

var trader = engine.Session{Market: market.EDGX, Firm: "BENCH"}

func benchRules(symbols int) engine.Rules {
	rules := defaultRules
	rules.Limits.OpenOrders, rules.Stocks = 0, nil
	for i := range symbols {
		rules.Stocks = append(rules.Stocks, engine.Stock{Symbol: market.Symbol(fmt.Sprint("S", i))})
	}
	return rules
}

// mixedFlow is 50% passive adds over 50 levels a side, 40% cancels of an earlier
// add, and 10% crossing orders. Its first commands only add, to fill the book.
func mixedFlow(stocks []engine.Stock, resting, n int) []engine.Command {
	random := rand.New(rand.NewPCG(1, 2))
	commands := make([]engine.Command, resting+n)
	var added []engine.ClOrdID
	for i := range commands {
		id, side := engine.ClOrdID(strconv.Itoa(i)), market.Side(random.IntN(2))
		t := engine.Order{ClOrdID: id, Symbol: stocks[random.IntN(len(stocks))].Symbol, Side: side, Quantity: 100, Routing: engine.BookOnly}
		switch roll := random.IntN(10); {
		case i < resting || roll < 5 || len(added) == 0:
			t.Limit = centre - side.Signed(market.Cent*market.Price(1+random.IntN(50)))
			added = append(added, id)
		case roll < 9:
			j := random.IntN(len(added))
			commands[i] = &engine.Cancel{Session: trader, ClOrdID: id, Target: engine.Target{ClOrdID: added[j]}}
			added[j] = added[len(added)-1]
			added = added[:len(added)-1]
			continue
		default:
			t.Limit, t.TimeInForce = centre+side.Signed(50*market.Cent), engine.IOC
		}
		commands[i] = &engine.NewOrder{Session: trader, Order: new(t)}
	}
	return commands
}

func apply(b testing.TB, e *engine.Engine, commands ...engine.Command) {
	for _, c := range commands {
		if _, err := e.Apply(opening, c); err != nil {
			b.Fatal(err)
		}
	}
}

// One operation is a million commands.
func BenchmarkCommands(b *testing.B) {
	const commands = 1_000_000
	for _, size := range []struct{ symbols, resting int }{{1, 0}, {1, 10_000}, {1, 100_000}, {10, 10_000}, {100, 10_000}} {
		b.Run(fmt.Sprintf("symbols=%d/resting=%d", size.symbols, size.resting), func(b *testing.B) {
			rules := benchRules(size.symbols)
			flow := mixedFlow(rules.Stocks, size.resting, commands)
			for b.Loop() {
				b.StopTimer()
				e := start(b, rules)
				apply(b, e, flow[:size.resting]...)
				runtime.GC()
				b.StartTimer()
				apply(b, e, flow[size.resting:]...)
			}
			b.ReportMetric(float64(commands*b.N)/b.Elapsed().Seconds(), "commands/s")
		})
	}
}

func awayBid(v market.Venue, bid market.Price) engine.Command {
	return &engine.AwayQuote{Symbol: "S0", Venue: v, Quote: market.Quote{
		Bid: market.Level{Price: bid, Size: 100},
		Ask: market.Level{Price: centre + market.Dollar, Size: 100},
	}}
}

// peggedBook has 10,000 pegs and MDOs. All but the moving ones sit at their limits.
func peggedBook(b testing.TB, moving int) *engine.Engine {
	e := start(b, benchRules(1))
	apply(b, e, awayBid(market.NYSE, centre))
	for i := range 10_000 {
		t := &engine.Order{ClOrdID: engine.ClOrdID(strconv.Itoa(i)), Symbol: "S0", Quantity: 100}
		t.Peg = []engine.Peg{engine.PrimaryPeg, engine.MidpointPeg, engine.MDO, engine.MDO}[i%4]
		t.QDP = i%4 == 3
		if i >= moving {
			t.Limit = centre - market.Cent*market.Price(5+i%500)
		}
		apply(b, e, &engine.NewOrder{Session: trader, Order: t})
	}
	return e
}

func BenchmarkAwayQuote(b *testing.B) {
	run := func(name string, moving int, quotes ...engine.Command) {
		b.Run(name, func(b *testing.B) {
			e := peggedBook(b, moving)
			for i := 0; b.Loop(); i++ {
				apply(b, e, quotes[i%2])
			}
		})
	}
	run("behind the NBBO", 10_000, awayBid(market.ARCA, centre-market.Cent), awayBid(market.ARCA, centre-2*market.Cent))
	for _, moving := range []int{0, 10, 100, 1000, 10_000} {
		run(fmt.Sprint("moving=", moving), moving, awayBid(market.NYSE, centre+market.Cent), awayBid(market.NYSE, centre))
	}
}

// The bytes include each order's terms and ClOrdID, which the engine keeps.
func BenchmarkRestingOrder(b *testing.B) {
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	for _, resting := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint("resting=", resting), func(b *testing.B) {
			for b.Loop() {
				rules := benchRules(1)
				e, before := start(b, rules), heap()
				apply(b, e, mixedFlow(rules.Stocks, resting, 0)...)
				b.ReportMetric((heap()-before)/float64(resting), "B/order")
				runtime.KeepAlive(e)
			}
		})
	}
}

// The flow's book grows, so each round starts from an empty one, and reuses the
// memory of the round before.
func TestNoAllocationPerCommandInTheSteadyState(t *testing.T) {
	const commands = 2000
	rules := benchRules(1)
	rules.Limits.FinishedOrders = 100
	e := start(t, rules)
	flow := append(mixedFlow(rules.Stocks, 0, commands), &engine.MassCancel{Session: trader})
	round := func() { apply(t, e, flow...) }
	for range 10 {
		round()
	}
	if allocations := testing.AllocsPerRun(10, round); allocations > commands/100 {
		t.Errorf("%d commands made %.0f allocations", commands, allocations)
	}
}

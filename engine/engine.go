// Package engine is the exchange as a pure state machine: Apply takes a command
// and returns the events that it caused. It holds the books of EDGX, EDGA and
// CBOE, and follows each routed order until every share is accounted for.
//
// An Engine belongs to one goroutine. It has no locks, clock or unseeded
// randomness, so the same commands always give the same events.
//
// An order goes from entry.go through sweep.go and trade.go; what is left is
// exposed (sum.go), routed (route.go) or posted (place.go). Then settle.go lets
// the resting orders follow the market.
//
// The numeric values of the enumerations are stored in data folders. Add new
// values at the end.
package engine

import (
	"errors"
	"fmt"

	"github.com/edgesim/edgesim/market"
	"github.com/edgesim/edgesim/routing"
)

// ErrNotFound is wrapped by Apply's errors for an unknown symbol, market or order.
var ErrNotFound = errors.New("not found")

// Engine is the state of the hosted markets.
type Engine struct {
	engineFacts
	rules Rules

	hosts    []*host
	listings map[market.Symbol]*listing
	listed   []*listing // in order of listing
	sessions sessions
	orders   registry
	children map[market.ChildID]*child

	phase    Phase
	nextTurn market.Time // the calendar's next boundary

	// The rest is scratch space, empty between commands.
	events    []Event
	sweep     sweep
	unsettled []*listing
	chores    []func()
	rerouted  map[OrderID]bool
}

// engineFacts is the part of an Engine that a snapshot holds as it is.
type engineFacts struct {
	Clock market.Time
	Today market.Date

	LastOrder   OrderID
	LastExec    ExecID
	LastChild   market.ChildID
	LastAuction AuctionID
	LastStamp   stamp

	Timers timers
	DRT    routing.DRT
	// Barred are the venues under self-help.
	Barred market.VenueSet
	Errors []ErrorPosition
	// Released are the parents of the children that were given up.
	Released map[market.ChildID]OrderID
	Firms    map[string]*firm
}

// New returns an engine with empty books, whose time is now.
func New(rules Rules, now market.Time) (*Engine, error) {
	e, err := newEngine(rules, engineFacts{Clock: now, Today: now.Date(), DRT: routing.NewDRT(rules.Seed, rules.Scores)})
	if err != nil {
		return nil, err
	}
	return e, e.listConfigured()
}

func newEngine(rules Rules, facts engineFacts) (*Engine, error) {
	if err := rules.check(); err != nil {
		return nil, err
	}
	e := &Engine{
		engineFacts: facts,
		rules:       rules,
		listings:    map[market.Symbol]*listing{},
		sessions:    newSessions(),
		orders:      newRegistry(rules.Limits.FinishedOrders),
		children:    map[market.ChildID]*child{},
		rerouted:    map[OrderID]bool{},
		phase:       rules.Calendar.phaseAt(facts.Clock),
		nextTurn:    rules.Calendar.turnAfter(facts.Clock),
	}
	for _, rulebook := range rules.Markets {
		e.hosts = append(e.hosts, newHost(rulebook))
	}
	return e, nil
}

// Apply lets time pass until now, then carries out c. Time never goes back. The
// next call reuses the slice of events.
//
// A client's bad command is answered by an event. An operator's gives an error
// and changes nothing, though what the passing of time caused is still returned.
func (e *Engine) Apply(now market.Time, c Command) ([]Event, error) {
	e.events = e.events[:0]
	e.advance(now)
	err := c.apply(e)
	e.settle()
	e.orders.sweepUp()
	if len(e.rerouted) > 0 {
		clear(e.rerouted)
	}
	return e.events, err
}

func (*Tick) apply(*Engine) error { return nil }

func notFound(format string, name fmt.Stringer) error {
	return fmt.Errorf(format+": %w", name, ErrNotFound)
}

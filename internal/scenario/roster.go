package scenario

import (
	"fmt"

	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/market"
)

// order is what a client knows of one of its named orders or requests.
type order struct {
	name    string
	session engine.Session
	// clOrdID follows the order through its replaces.
	clOrdID  engine.ClOrdID
	id       engine.OrderID
	leaves   market.Quantity
	fills    []engine.ExecID
	requests int

	auction engine.AuctionID
	// children are those not yet checked.
	children []market.Child
}

type clientID struct {
	session engine.Session
	id      engine.ClOrdID
}

// roster ties a scenario's names to the exchange's identifiers.
type roster struct {
	byName    map[string]*order
	byClient  map[clientID]*order
	byID      map[engine.OrderID]*order
	byAuction map[engine.AuctionID]*order
}

func newRoster() roster {
	return roster{map[string]*order{}, map[clientID]*order{}, map[engine.OrderID]*order{}, map[engine.AuctionID]*order{}}
}

func (r roster) named(name string) *order {
	if r.byName[name] == nil {
		r.byName[name] = &order{name: name, clOrdID: engine.ClOrdID(name)}
	}
	return r.byName[name]
}

// enter records that name is about to be sent.
func (r roster) enter(name string, s engine.Session, id engine.ClOrdID) {
	o := r.named(name)
	o.session, o.clOrdID = s, id
	r.byClient[clientID{s, id}] = o
}

// request gives a new ClOrdID for a cancel or a replace.
func (r roster) request(name string, s engine.Session) engine.ClOrdID {
	o := r.named(name)
	o.requests++
	id := engine.ClOrdID(fmt.Sprint(name, ".", o.requests))
	r.byClient[clientID{s, id}] = o
	return id
}

// target names an order as session s can: another firm has only its OrderID.
func (r roster) target(name string, s engine.Session) engine.Target {
	o := r.named(name)
	if key := (clientID{s, o.clOrdID}); r.byClient[key] == nil {
		r.byClient[key] = o
	}
	if s != o.session && o.id != 0 {
		return engine.Target{OrderID: o.id}
	}
	return engine.Target{ClOrdID: o.clOrdID}
}

// identify finds an order by either identifier, and learns its OrderID.
func (r roster) identify(id engine.OrderID, s engine.Session, clOrdID engine.ClOrdID) *order {
	if o := r.byID[id]; o != nil {
		return o
	}
	o := r.byClient[clientID{s, clOrdID}]
	if o == nil {
		return r.named(fmt.Sprintf("unnamed(%s)", clOrdID))
	}
	if o.id == 0 && id != 0 {
		o.id, r.byID[id] = id, o
	}
	return o
}

func (r roster) of(view engine.OrderView) *order {
	return r.identify(view.ID, view.Session, view.Order.ClOrdID)
}

// hear takes in a report, and returns its line.
func (r roster) hear(report *Report) line {
	if report.Kind == engine.AuctionNotice {
		return report.notice(r.byAuction[engine.AuctionID(report.Ref)])
	}
	o := r.identify(report.OrderID, report.Session, report.ClOrdID)
	l := report.line(o)
	if report.hasTotals() && report.Session == o.session {
		o.leaves = report.Leaves
	}
	switch report.Kind {
	case engine.Filled:
		o.fills = append(o.fills, report.Exec)
	case engine.Replaced:
		o.clOrdID = report.ClOrdID
	}
	return l
}

package scenario

import (
	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/market"
)

// Report is what a client is told. Which fields count depends on Kind.
type Report struct {
	Session engine.Session
	Kind    engine.Kind
	Request engine.Request
	Exec    engine.ExecID
	OrderID engine.OrderID
	ClOrdID engine.ClOrdID
	Auction engine.AuctionID

	Side                     market.Side
	Status                   engine.Status
	Quantity, Leaves, Filled market.Quantity
	Average, Ranked, Shown   market.Price

	// Last is a fill, or an exposed order. Its Size is also a mass cancel's count.
	Last      market.Level
	Liquidity engine.Liquidity
	Venue     market.Venue
	FeeCode   engine.FeeCode
	Fee       market.Money

	Restatement engine.Restatement
	Letter      byte
	Text        string
}

var restatementWords = map[engine.Restatement]string{
	engine.RestatedPeg: "peg", engine.RestatedState: "state", engine.RestatedSize: "size", engine.RestatedSliding: "sliding",
}

// line puts a report about o into words. It is called before o takes the report in.
func (r *Report) line(o *order) line {
	verb := r.Kind.String()
	if r.Kind == engine.CancelRejected && r.Request == engine.ReplaceRequest {
		verb = replaceRejected
	}
	l := line{stream: o.name, head: o.name + " " + verb}
	switch r.Kind {
	case engine.Accepted, engine.Replaced:
		l.count("", r.Quantity, r.Kind == engine.Replaced)
		l.placed(r.Ranked, r.Shown)
	case engine.Restated:
		l.flag(restatementWords[r.Restatement], r.Restatement != engine.NoRestatement)
		l.placed(r.Ranked, r.Shown)
	case engine.Filled:
		r.fill(&l)
	case engine.Busted, engine.Corrected:
		l.level(r.Last)
	case engine.Cancelled, engine.DoneForDay:
		l.count("", o.leaves-r.Leaves, true)
		r.reason(&l)
	case engine.Rejected, engine.CancelRejected, engine.BulkRejected:
		r.reason(&l)
	case engine.MassCancelled:
		l.count("", r.Last.Size, true)
	}
	if r.executionReport() {
		notable := r.Kind == engine.StatusReported
		l.add("status", r.Status.String(), notable)
		l.count("leaves", r.Leaves, notable || r.Restatement == engine.RestatedSize)
		l.count("total", r.Filled, notable)
		l.add("average", formatPrice(r.Average), false)
	}
	return l
}

// executionReport reports whether r gives an order's totals.
func (r *Report) executionReport() bool {
	return r.Kind <= engine.StatusReported && r.Kind != engine.CancelRejected
}

func (r *Report) fill(l *line) {
	l.level(r.Last)
	l.flag(r.Liquidity.String(), r.Liquidity != engine.NoLiquidity)
	venue := r.Venue.String()
	if market.ATSs.Has(r.Venue) {
		venue = anyATS
	}
	l.add("at", venue, r.Venue != r.Session.Market)
	l.add("code", string(r.FeeCode), false)
	l.add("fee", r.Fee.String(), false)
}

func (r *Report) reason(l *line) {
	if r.Letter != 0 {
		l.add("reason", string(rune(r.Letter)), true)
	}
	l.text = r.Text
}

// notice puts an auction notice into words; exposed may be nil.
func (r *Report) notice(exposed *order) line {
	l := line{stream: r.Session.String(), head: r.Session.String() + " " + notified}
	l.say("", r.Side)
	l.level(r.Last)
	if exposed != nil {
		l.add("for", exposed.name, true)
	}
	return l
}

func (l *line) level(at market.Level) {
	l.count("", at.Size, true)
	l.price("@", at.Price)
}

// placed adds where an order rests, if it does.
func (l *line) placed(ranked, shown market.Price) {
	l.price("ranked", ranked)
	l.price("shown", shown)
	l.flag("hidden", ranked != 0 && shown == 0)
}

package engine

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/edgesim/edgesim/market"
	"github.com/edgesim/edgesim/routing"
)

// check refuses rules that the engine could not run under.
func (r *Rules) check() error {
	errs := []error{r.Calendar.check(), r.DefaultClass.check()}
	var seen market.VenueSet
	for i := range r.Markets {
		m := &r.Markets[i]
		if !market.Hosted.Has(m.Market) || seen.Has(m.Market) {
			return fmt.Errorf("market %q: each of %s may be hosted once", m.Market, market.Hosted)
		}
		seen = seen.With(m.Market)
		if err := errors.Join(m.QDP.check(), checkTable(&m.Routing)); err != nil {
			errs = append(errs, fmt.Errorf("market %s: %w", m.Market, err))
		}
	}
	for i := range r.Classes {
		errs = append(errs, r.Classes[i].check())
	}
	if r.VenueTimeout < MinVenueTimeout {
		errs = append(errs, fmt.Errorf("the venue timeout is %s; it must be at least %s", r.VenueTimeout, MinVenueTimeout))
	}
	return errors.Join(errs...)
}

func (q QDP) check() error {
	if q.Period < 0 || q.Period > MaxQDPPeriod {
		return fmt.Errorf("the QDP period is %s; Rule 11.8(g)(10) allows 0 to %s", q.Period, MaxQDPPeriod)
	}
	return nil
}

func (c *Class) check() error {
	switch t := c.Ticks; {
	case c.SUM.Exposure < 0 || c.SUM.Exposure > MaxExposure:
		return fmt.Errorf("class %s: the exposure period is %s; Rule 5.35(b)(1) allows 0 to %s", c.Root, c.SUM.Exposure, MaxExposure)
	case t == market.Ticks{}:
		return nil // pennies
	case t.Below <= 0 || t.Above <= 0 || t.Break%t.Below != 0 || t.Break%t.Above != 0:
		return fmt.Errorf("class %s: ticks of %s and %s must be positive, and both must divide the break at %s", c.Root, t.Below, t.Above, t.Break)
	}
	return nil
}

func (c *Calendar) check() error {
	times := []time.Duration{0, c.Accept, c.Early, c.PreMarket, c.Open, c.ClosingCall, c.Close, c.End, 24 * time.Hour}
	if !c.AlwaysOpen && (!slices.IsSorted(times) || c.Open == c.Close) {
		return errors.New("the trading day must run in order: accept, early, pre-market, open, closing call, close, end")
	}
	return nil
}

func checkTable(t *routing.Table) error {
	if len(t.Strategies) > 0 && t.Find(t.Default) == nil {
		return fmt.Errorf("the default strategy %q is not in the routing table", t.Default)
	}
	for _, s := range t.Strategies {
		for _, stage := range s.Stages {
			if stage.Kind == routing.Posting && len(stage.Venues) != 1 {
				return fmt.Errorf("strategy %s: a posting stage needs exactly one venue", s.Name)
			}
		}
	}
	return nil
}

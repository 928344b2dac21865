package config

import (
	"github.com/edgesim/edgesim/internal/feed"
	"github.com/edgesim/edgesim/internal/tree"
	"github.com/edgesim/edgesim/market"
	"github.com/edgesim/edgesim/venues"
)

func readVenues(to *venues.Behaviours) tree.Reader {
	*to = venues.Behaviours{}
	return tree.Table(venueOf(market.Away), func(venue market.Venue, row *tree.Node) error {
		var b venues.Behaviour
		err := tree.Keys{
			"latency":       duration(&b.Latency, 0, venues.MaxLatency, ""),
			"jitter":        duration(&b.Jitter, 0, venues.MaxLatency, ""),
			"partial_fills": percent(&b.PartialFills),
			"fades":         percent(&b.Fades),
			"rejects":       percent(&b.Rejects),
			"down":          flag(&b.Down),
			"silent":        flag(&b.Silent),
		}.Read(row)
		(*to)[venue] = b
		return err
	})
}

// Feed configures the live feed. Its fields are the keys under feed in the file:
// Interval, Range, Depth, Options and Yield.
type Feed = feed.Config

// readFeed leaves the bounds to the feed. It asks after each key, so that a
// fault has that key's line.
func readFeed(to *Feed) tree.Reader {
	*to = feed.DefaultConfig()
	checked := func(read tree.Reader) tree.Reader {
		return func(n *tree.Node) error {
			before := *to
			if err := read(n); err != nil {
				return err
			}
			if err := to.Validate(); err != nil {
				*to = before
				return n.Errorf("%w", err)
			}
			return nil
		}
	}
	return tree.Keys{
		"interval": checked(duration(&to.Interval, 0, maxDuration, "")),
		"range":    checked(percent(&to.Range)),
		"depth":    checked(count(&to.Depth, 0, maxCount)),
		"options":  tree.List(&to.Options, parseRoot),
		"yield":    checked(duration(&to.Yield, 0, maxDuration, "")),
	}.Read
}

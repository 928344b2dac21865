package config

import (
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

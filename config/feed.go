package config

import (
	"github.com/edgesim/edgesim/internal/feed"
	"github.com/edgesim/edgesim/internal/tree"
)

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

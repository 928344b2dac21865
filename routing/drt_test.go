package routing_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/edgesim/edgesim/market"
	"github.com/edgesim/edgesim/routing"
)

var scores = map[market.Venue]routing.Score{market.ATS1: 500, market.ATS2: 300, market.ATS3: 150, market.ATS4: 50}

func venuesOf(draw []routing.Standing) (venues []market.Venue) {
	for _, s := range draw {
		venues = append(venues, s.Venue)
	}
	return venues
}

// firstShare returns how often each ATS comes first.
func firstShare(d *routing.DRT, draws int) map[market.Venue]float64 {
	share := map[market.Venue]float64{}
	for range draws {
		share[d.Draw()[0].Venue] += 1 / float64(draws)
	}
	return share
}

func TestEachATSComesFirstByItsWeight(t *testing.T) {
	d := routing.NewDRT(1, scores)
	share := firstShare(&d, 100_000)
	for venue, score := range scores {
		if weight := float64(score) / 1000; math.Abs(share[venue]-weight) > 0.01 {
			t.Errorf("%s came first in %.4f of the draws; its weight is %.2f", venue, share[venue], weight)
		}
	}
	t.Log(share)
}

func TestADrawIsASeededPermutation(t *testing.T) {
	d, same, other := routing.NewDRT(7, scores), routing.NewDRT(7, scores), routing.NewDRT(8, scores)
	differs := false
	for range 100 {
		draw := venuesOf(d.Draw())
		if again := venuesOf(same.Draw()); !slices.Equal(draw, again) {
			t.Fatalf("one seed drew %v and %v", draw, again)
		}
		differs = differs || !slices.Equal(draw, venuesOf(other.Draw()))
		if slices.Sort(draw); !slices.Equal(draw, slices.Collect(market.ATSs.All())) {
			t.Fatalf("%v is not each ATS once", draw)
		}
	}
	if !differs {
		t.Error("two seeds drew alike")
	}
}

// result is a child of 100 in a market two cents wide.
func result(v market.Venue, filled market.Quantity, latency time.Duration, improvement market.Price) routing.Result {
	return routing.Result{Venue: v, Sent: 100, Filled: filled, Latency: latency, Improvement: improvement.Times(filled), Spread: 2 * market.Cent}
}

func ranking(d *routing.DRT) []market.Venue {
	return venuesOf(slices.SortedStableFunc(slices.Values(d.Standings), func(a, b routing.Standing) int { return int(b.Score - a.Score) }))
}

func TestAnATSThatStopsFillingLosesRankAndRegainsIt(t *testing.T) {
	d := routing.NewDRT(1, scores)
	// Each order goes down its draw until it is filled. The others fill half.
	trade := func(orders int, leaderFills market.Quantity) {
		for range orders {
			for _, s := range d.Draw() {
				filled := market.Quantity(50)
				if s.Venue == market.ATS1 {
					filled = leaderFills
				}
				if d.Observe(result(s.Venue, filled, 0, market.Cent)); filled > 0 {
					break
				}
			}
		}
	}
	trade(1000, 0)
	if order := ranking(&d); order[3] != market.ATS1 {
		t.Fatalf("after filling nothing, ATS1 is not last: %v", d.Standings)
	}
	if share := firstShare(&d, 5000)[market.ATS1]; share == 0 || share > 0.05 {
		t.Fatalf("it comes first in %.3f of the draws; that should be seldom, but not never", share)
	}
	trade(1000, 100)
	if order := ranking(&d); order[0] != market.ATS1 {
		t.Fatalf("after recovering, ATS1 is not first: %v", d.Standings)
	}
}

func TestScoresFollowFillRateLatencyAndImprovement(t *testing.T) {
	d := routing.NewDRT(1, scores)
	for range 200 {
		d.Observe(result(market.ATS4, 100, 0, market.Cent))
		d.Observe(result(market.ATS3, 100, time.Millisecond, market.Cent))
		d.Observe(result(market.ATS2, 100, 0, 0))
		d.Observe(result(market.ATS1, 50, 0, market.Cent))
	}
	// By the weights, these earn 1000, 900, 800 and 700.
	if got, want := ranking(&d), []market.Venue{market.ATS4, market.ATS3, market.ATS2, market.ATS1}; !slices.Equal(got, want) {
		t.Errorf("the ranking is %v, want %v", got, want)
	}
}

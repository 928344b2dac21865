package venues_test

import (
	"testing"

	"github.com/edgesim/edgesim/market"
	"github.com/edgesim/edgesim/venues"
)

// twoExchanges has Nasdaq at the inside, 10.00 x 10.02, and NYSE a tick behind.
func twoExchanges(t *testing.T, behaviours venues.Behaviours) *tape {
	h := newTape(t, behaviours)
	h.quote(market.NASDAQ, "300@10.00", "300@10.02")
	h.quote(market.NYSE, "500@9.99", "500@10.03")
	h.forget()
	return h
}

func TestExchangeFillsAtItsQuoteAndLowersItFirst(t *testing.T) {
	h := twoExchanges(t, nil)
	h.send(market.NASDAQ, "buy 100@10.05")
	h.expect("NASDAQ quotes 300@10.00 x 200@10.02", "NASDAQ prints 100@10.02", "#1 filled 100@10.02")
	h.send(market.NASDAQ, "sell 400")
	h.expect("NASDAQ quotes none x 200@10.02", "NASDAQ prints 300@10.00", "#2 filled 300@10.00", "#2 returned")
	h.send(market.NASDAQ, "buy 100@10.01")
	h.expect("#3 returned")
	h.send(market.NASDAQ, "buy 201@10.02 fok")
	h.expect("#4 returned")
	h.send(market.NASDAQ, "buy 200@10.02 fok")
	h.expect("NASDAQ quotes none x none", "NASDAQ prints 200@10.02", "#5 filled 200@10.02")
}

func TestRule611(t *testing.T) {
	h := twoExchanges(t, nil)
	h.send(market.NYSE, "buy 100@10.03")
	h.expect("#1 returned")
	h.send(market.NYSE, "buy 100@10.03 iso")
	h.expect("NYSE quotes 500@9.99 x 400@10.03", "NYSE prints 100@10.03", "#2 filled 100@10.03")

	h.quote(market.ARCA, "100@10.04", "none")
	h.forget()
	h.send(market.NYSE, "buy 100@10.03")
	h.expect("NYSE quotes 500@9.99 x 300@10.03", "NYSE prints 100@10.03", "#3 filled 100@10.03")
}

func TestRule201(t *testing.T) {
	h := twoExchanges(t, nil)
	h.conditions.ShortSaleRestricted = true
	h.send(market.NASDAQ, "short 100@10.00 iso")
	h.expect("#1 returned")
	h.send(market.NASDAQ, "short_exempt 100@10.00")
	h.expect("NASDAQ quotes 200@10.00 x 300@10.02", "NASDAQ prints 100@10.00", "#2 filled 100@10.00")

	h.send(market.ARCA, "short 100@9.90 post")
	h.expect("ARCA quotes none x 100@10.01", "#3 held")
	h.quote(market.NASDAQ, "none", "300@10.02")
	h.expect("NASDAQ quotes none x 300@10.02", "ARCA quotes none x 100@10.00")
	// It was displayed above the best bid, so it may trade when a bid comes to it.
	h.quote(market.ARCA, "100@10.00", "none")
	h.expect("ARCA quotes none x none", "ARCA prints 100@10.00", "#3 filled 100@10.00")
}

func TestHiddenShortSaleStaysAboveARisingBid(t *testing.T) {
	h := twoExchanges(t, nil)
	h.conditions.ShortSaleRestricted = true
	h.send(market.ARCA, "short 100@10.00 post hidden")
	h.quote(market.NYSE, "500@10.01", "500@10.03")
	h.expect("#1 held", "NYSE quotes 500@10.01 x 500@10.03")
	h.send(market.ARCA, "buy 100@10.02")
	h.expect("ARCA prints 100@10.02", "#2 filled 100@10.02", "#1 filled 100@10.02")
}

func TestBands(t *testing.T) {
	h := twoExchanges(t, nil)
	h.conditions.Bands = market.Bands{Lower: price("9.00"), Upper: price("10.01")}
	h.send(market.NASDAQ, "buy 100@10.02 iso")
	h.expect("#1 returned")
	h.send(market.NASDAQ, "buy 100@10.05 post")
	h.expect("NASDAQ quotes 100@10.01 x 300@10.02", "#2 held")
	h.conditions.Bands = market.Bands{}
	h.expect("NASDAQ quotes 300@10.00 x 200@10.02", "NASDAQ prints 100@10.02", "#2 filled 100@10.02")
}

func TestHaltKeepsOrdersAndTradesNone(t *testing.T) {
	h := twoExchanges(t, nil)
	h.send(market.NASDAQ, "buy 100@10.01 post")
	h.forget()
	h.conditions.Halted = true
	h.send(market.NASDAQ, "buy 100@10.02")
	h.quote(market.NASDAQ, "300@10.00", "300@10.01")
	h.expect("#2 returned", "NASDAQ quotes 300@10.00 x 300@10.01")
	h.conditions.Halted = false
	h.expect("NASDAQ quotes 300@10.00 x 200@10.01", "NASDAQ prints 100@10.01", "#1 filled 100@10.01")
}

func TestPostedOrdersArePartOfTheQuote(t *testing.T) {
	h := twoExchanges(t, nil)
	first := h.send(market.NASDAQ, "buy 200@10.00 post")
	h.expect("NASDAQ quotes 500@10.00 x 300@10.02", "#1 held")
	h.send(market.NASDAQ, "buy 900@10.01 post hidden")
	h.expect("#2 held")
	// An odd lot counts at the price where it adds up to a round lot.
	h.send(market.NASDAQ, "buy 60@10.01 post")
	h.expect("NASDAQ quotes 560@10.00 x 300@10.02", "#3 held")
	h.send(market.NASDAQ, "buy 40@10.01 post")
	h.expect("NASDAQ quotes 100@10.01 x 300@10.02", "#4 held")

	// Price, then displayed before hidden, then time.
	h.send(market.NASDAQ, "sell 150@10.00")
	h.expect("NASDAQ quotes 500@10.00 x 300@10.02",
		"NASDAQ prints 60@10.01", "NASDAQ prints 40@10.01", "NASDAQ prints 50@10.01",
		"#5 filled 60@10.01", "#3 filled 60@10.01", "#5 filled 40@10.01", "#4 filled 40@10.01", "#5 filled 50@10.01", "#2 filled 50@10.01")

	h.Recall(first)
	h.expect("NASDAQ quotes 300@10.00 x 300@10.02", "#1 returned")
	h.Recall(first)
	h.expect()
}

func TestPostedOrderNeverLocksTheMarket(t *testing.T) {
	h := twoExchanges(t, nil)
	h.send(market.ARCA, "buy 100@10.05 post")
	h.expect("ARCA quotes 100@10.01 x none", "#1 held")
	h.quote(market.NASDAQ, "300@10.00", "none")
	h.expect("NASDAQ quotes 300@10.00 x none", "ARCA quotes 100@10.02 x none")
	h.send(market.ARCA, "buy 100 post")
	h.expect("#2 returned")
}

func TestMarketComesToAPostedOrder(t *testing.T) {
	h := twoExchanges(t, nil)
	h.send(market.ARCA, "buy 600@10.01 post")
	h.forget()
	h.quote(market.ARCA, "none", "100@10.00")
	h.expect("ARCA quotes 500@10.01 x none", "ARCA prints 100@10.01", "#1 filled 100@10.01")

	h.quote(market.NYSE, "500@9.99", "200@10.01")
	h.expect("NYSE quotes 500@9.99 x 200@10.01",
		"ARCA quotes 300@10.01 x none", "NYSE quotes 500@9.99 x none", "NYSE prints 200@10.01", "#1 filled 200@10.01")

	h.quotes[market.EDGA] = market.Quote{Ask: level("300@10.01")}
	h.expect("ARCA quotes none x none", "EDGA swept by buy 300@10.01", "#1 filled 300@10.01")
	if h.Holding() {
		t.Error("a filled order is still held")
	}
}

func TestNYSERoutesOnward(t *testing.T) {
	h := twoExchanges(t, nil)
	h.send(market.NYSE, "buy 1000@10.03 post onward")
	h.expect("NYSE quotes 200@10.03 x none", "NASDAQ quotes 300@10.00 x none", "NASDAQ prints 300@10.02",
		"NYSE prints 500@10.03", "#1 filled 300@10.02", "#1 filled 500@10.03", "#1 held")
}

func TestATSFillsAtTheMidpoint(t *testing.T) {
	h := twoExchanges(t, nil)
	h.send(market.ATS1, "buy 100@10.02")
	h.expect("#1 returned")
	h.apply(&venues.Liquidity{Symbol: xyz, Venue: market.ATS1, Buy: 100, Sell: 150})
	h.send(market.ATS1, "buy 100@10.00")
	h.expect("#2 returned")
	h.send(market.ATS1, "buy 200@10.02")
	h.expect("ATS1 prints 150@10.01", "#3 filled 150@10.01", "#3 returned")

	h.quote(market.ARCA, "100@10.03", "none")
	h.forget()
	h.send(market.ATS1, "sell 100")
	h.expect("#4 returned") // a crossed market has no midpoint
}

func TestFeedLeavesAUsersLiquidityAlone(t *testing.T) {
	h := twoExchanges(t, nil)
	h.apply(&venues.Liquidity{Symbol: xyz, Venue: market.ATS1, Sell: 100})
	h.apply(&venues.Liquidity{Symbol: xyz, Venue: market.ATS1, Sell: 700, Feed: true})
	h.send(market.ATS1, "buy 200")
	h.expect("ATS1 prints 100@10.01", "#1 filled 100@10.01", "#1 returned")
	h.apply(&venues.Liquidity{Symbol: xyz, Venue: market.ATS1, Sell: 700, Feed: true})
	h.send(market.ATS1, "buy 200")
	h.expect("ATS1 prints 200@10.01", "#2 filled 200@10.01")
}

func TestAuctions(t *testing.T) {
	h := twoExchanges(t, nil)
	h.apply(&venues.Auction{Symbol: xyz, Venue: market.NASDAQ, Kind: market.OpeningAuction, Price: price("10.10"), Size: 250})
	h.send(market.NASDAQ, "buy 100@10.09 opening")
	h.send(market.NASDAQ, "buy 200@10.10 opening")
	h.send(market.NASDAQ, "buy 200 opening")
	h.send(market.NASDAQ, "sell 900 closing")
	h.expect("#1 held", "#2 held", "#3 held", "#4 held")

	h.CallAuction(market.NASDAQ, xyz, market.OpeningAuction)
	h.expect("NASDAQ prints 250@10.10", "#2 filled 200@10.10", "#3 filled 50@10.10", "#1 returned", "#3 returned")
	h.CallAuction(market.NASDAQ, xyz, market.ClosingAuction)
	h.expect("NASDAQ prints 900@10.01", "#4 filled 900@10.01")

	// The terms were for one auction only.
	h.send(market.NASDAQ, "buy 400 opening")
	h.CallAuction(market.NASDAQ, xyz, market.OpeningAuction)
	h.expect("#5 held", "NASDAQ prints 400@10.01", "#5 filled 400@10.01")
}

func TestAuctionWithNoMarket(t *testing.T) {
	h := newTape(t, nil)
	h.send(market.NYSE, "buy 100 reopening")
	h.CallAuction(market.NYSE, xyz, market.ReopeningAuction)
	h.expect("#1 held", "#1 returned")

	h.conditions.PreviousClose = price("9.50")
	h.send(market.NYSE, "buy 100 reopening")
	h.CallAuction(market.NYSE, xyz, market.ReopeningAuction)
	h.expect("#2 held", "NYSE prints 100@9.50", "#2 filled 100@9.50")
}

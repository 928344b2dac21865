package market_test

import (
	"strings"
	"testing"
	"time"

	"github.com/edgesim/edgesim/market"
)

func price(t *testing.T, text string) market.Price {
	t.Helper()
	p, err := market.ParsePrice(text)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestPricesAreReadExactly(t *testing.T) {
	for text, want := range map[string]string{
		"10": "10.00", "10.5": "10.50", "0010.0100000": "10.01", ".00005": "0.00005", "-0.01": "-0.01", "+3.": "3.00", "1000000": "1000000.00",
	} {
		if got := price(t, text).String(); got != want {
			t.Errorf("%s reads as %s, want %s", text, got, want)
		}
	}
	for text, cause := range map[string]string{
		"": "not a decimal", ".": "not a decimal", "1e9": "not a decimal", "1,5": "not a decimal", "1.2.3": "not a decimal",
		"+-1": "not a decimal", "1 2": "not a decimal", "10.0000001": "more than 6", "1000000.01": "beyond the highest",
		"99999999999999999999999": "beyond the highest",
	} {
		if _, err := market.ParsePrice(text); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q gives %v, want %q", text, err, cause)
		}
	}
}

func TestTheTickChangesAtADollar(t *testing.T) {
	for _, c := range []struct {
		side     market.Side
		from, to string
	}{
		{market.Buy, "1.01", "1.00"}, {market.Buy, "1.00", "0.9999"}, {market.Buy, "10.005", "10.00"}, {market.Buy, "0.0001", "0"},
		{market.Sell, "0.9999", "1.00"}, {market.Sell, "1.00", "1.01"}, {market.Sell, "10.005", "10.01"},
	} {
		if got := market.StockTicks().Behind(c.side, price(t, c.from)); got != price(t, c.to) {
			t.Errorf("behind a %s at %s is %s, want %s", c.side, c.from, got, c.to)
		}
	}
}

func TestOSISymbols(t *testing.T) {
	series := market.Series{Root: "SPY", Expiry: market.NewDate(2030, time.December, 20), Put: true, Strike: price(t, "450.5")}
	symbol, err := series.Symbol()
	if back, _ := symbol.Series(); err != nil || symbol != "SPY301220P00450500" || back != series {
		t.Errorf("%v is spelt %q (%v), and reads back as %v", series, symbol, err, back)
	}
	for _, text := range []string{"SPY301320C00450000", "SPY301220X00450000", "SPY301220C00000000", "A B", "<b>", ""} {
		if got, err := market.ParseSymbol(text); err == nil {
			t.Errorf("%q passes as %q", text, got)
		}
	}
	if got, err := market.ParseSymbol(" brk.b "); got != "BRK.B" {
		t.Errorf("brk.b reads as %q, %v", got, err)
	}
}

func TestTimesOfDayFollowDaylightSaving(t *testing.T) {
	for day, want := range map[market.Date]string{
		market.NewDate(2020, time.March, 8):     "2020-03-08T13:30:00Z", // the clocks went forward that morning
		market.NewDate(2020, time.December, 14): "2020-12-14T14:30:00Z",
	} {
		open := day.At(9*time.Hour + 30*time.Minute)
		if got := open.Eastern().UTC().Format(time.RFC3339); got != want || open.Date() != day {
			t.Errorf("the open on %s is %s, want %s", day, got, want)
		}
	}
}

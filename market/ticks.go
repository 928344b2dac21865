package market

// Ticks is a minimum price variation: Below under Break, and Above from Break up.
type Ticks struct {
	Below, Break, Above Price
}

// StockTicks returns the increments of Rule 612 of Regulation NMS.
func StockTicks() Ticks { return Ticks{Below: Cent / 100, Break: Dollar, Above: Cent} }

// At returns the increment in force at p.
func (t Ticks) At(p Price) Price {
	if p < t.Break {
		return t.Below
	}
	return t.Above
}

// Holds reports whether p is a whole number of ticks.
func (t Ticks) Holds(p Price) bool { return p%t.At(p) == 0 }

// Round returns the nearest tick that is no more aggressive than p.
func (t Ticks) Round(s Side, p Price) Price {
	tick := t.At(p)
	over := p % tick
	if over != 0 && s == Sell {
		return p - over + tick
	}
	return p - over
}

// Behind returns the nearest tick that is less aggressive than p. Behind the
// lowest bid there is no price.
func (t Ticks) Behind(s Side, p Price) Price { return t.Round(s, p-s.Signed(1)) }

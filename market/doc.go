// Package market is the vocabulary that the engine, the router and the away
// venues share: prices, sides, quotes, symbols, venues, time and child orders.
//
// The numeric values of its enumerations are stored in data folders. Add new
// values at the end.
package market

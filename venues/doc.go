// Package venues simulates the away exchanges and ATSs. Each is a goroutine
// that owns its books, answers child orders and publishes its quotes.
//
// A venue never sleeps or reads a clock: latency is market time, chance is
// seeded, and the Network hears one venue at a time. So the same calls always
// give the same answers, in the same order.
package venues

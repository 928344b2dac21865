package market

import (
	"fmt"
	"strings"
	"time"
	_ "time/tzdata" // Eastern time must not depend on the host.
)

// Time is market time, in nanoseconds since the Unix epoch. It follows the
// wall clock or a manual one.
type Time int64

var eastern = func() *time.Location {
	zone, err := time.LoadLocation("America/New_York")
	if err != nil {
		panic(err) // the zone is embedded
	}
	return zone
}()

// TimeOf converts t to market time.
func TimeOf(t time.Time) Time { return Time(t.UnixNano()) }

// Add returns the time d later.
func (t Time) Add(d time.Duration) Time { return t + Time(d) }

// Sub returns how long after u this time is.
func (t Time) Sub(u Time) time.Duration { return time.Duration(t - u) }

// Eastern returns the time in New York.
func (t Time) Eastern() time.Time { return time.Unix(0, int64(t)).In(eastern) }

// Date returns the day in New York.
func (t Time) Date() Date { return NewDate(t.Eastern().Date()) }

// String gives the time of day in New York.
func (t Time) String() string { return t.Eastern().Format("15:04:05.000000") }

// Date is a calendar day, counted from 1970-01-01.
type Date int32

const secondsPerDay = 24 * 60 * 60

// NewDate returns the given day.
func NewDate(year int, month time.Month, day int) Date {
	return Date(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix() / secondsPerDay)
}

func (d Date) utc() time.Time { return time.Unix(int64(d)*secondsPerDay, 0).UTC() }

// Civil returns the year, month and day.
func (d Date) Civil() (int, time.Month, int) { return d.utc().Date() }

// Weekday returns the day of the week.
func (d Date) Weekday() time.Weekday { return d.utc().Weekday() }

// At returns the moment on this day when clocks in New York show clock.
func (d Date) At(clock time.Duration) Time {
	year, month, day := d.Civil()
	return TimeOf(time.Date(year, month, day, 0, 0, int(clock/time.Second), int(clock%time.Second), eastern))
}

func (d Date) String() string               { return d.utc().Format(time.DateOnly) }
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

func (d *Date) UnmarshalText(text []byte) error {
	t, err := time.Parse(time.DateOnly, strings.TrimSpace(string(text)))
	if err != nil {
		return fmt.Errorf("%q is not a date such as 2020-12-25", text)
	}
	*d = NewDate(t.Date())
	return nil
}

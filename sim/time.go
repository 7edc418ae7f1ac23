// Package sim is a deterministic discrete-event engine for traffic on a tree:
// integer time, an event queue, FIFO links with loss, and named random streams.
// It knows no protocol.
package sim

import "math"

// Time is a moment or a span of simulated time, in nanoseconds.
type Time int64

// Units of Time.
const (
	Microsecond Time = 1000
	Millisecond      = 1000 * Microsecond
	Second           = 1000 * Millisecond
)

// FromMs converts milliseconds, to the nearest nanosecond.
func FromMs(ms float64) Time { return Time(math.Round(ms * float64(Millisecond))) }

// Ms returns t in milliseconds.
func (t Time) Ms() float64 { return float64(t) / float64(Millisecond) }

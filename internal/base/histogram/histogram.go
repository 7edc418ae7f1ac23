// Package histogram has the two ways in which times are put into bins.
package histogram

import "math"

// A Precision is how many bits after their first the times of a bin agree in. Those bins are found without a
// logarithm, and so suit the simulator's inner loops. Its times are in ns, from 1 on.
type Precision uint

const (
	mantissaBits = 52
	exponentOf1  = 1023
	// Doublings reach 2^53 ns, which is beyond the end of any run.
	Doublings = 53
)

// Bin returns the one that holds a time. There are Doublings<<p of them.
func (p Precision) Bin(ns float64) int32 {
	return int32(math.Float64bits(ns)>>(mantissaBits-p)) - exponentOf1<<p
}

// EdgeNs is where a bin starts.
func (p Precision) EdgeNs(bin int32) float64 {
	return math.Float64frombits(uint64(bin+exponentOf1<<p) << (mantissaBits - p))
}

// MiddleNs stands for the times of a bin.
func (p Precision) MiddleNs(bin int32) float64 { return (p.EdgeNs(bin) + p.EdgeNs(bin+1)) / 2 }

// CoarsePerDoubling makes the bins that are stored and plotted, each 4.4% wide. Bin 0 starts at 1 ms.
const CoarsePerDoubling = 16

// CoarseBin returns the one that holds a time.
func CoarseBin(ms float64) float64 { return math.Floor(CoarsePerDoubling * math.Log2(ms)) }

// CoarseEdgeMs is where a bin starts.
func CoarseEdgeMs(bin float64) float64 { return math.Exp2(bin / CoarsePerDoubling) }

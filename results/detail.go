package results

import (
	"math"

	"pgmsim/internal/record/pb"
	"pgmsim/internal/writers/chart"
)

// A detail is what the figures show of one sweep point, in bounded memory.
// Its methods do nothing on nil.
type detail struct {
	// Of the first run.
	bySeq      []float64 // the largest makespan in ms among each stride packets
	incomplete []bool
	stride     int
	receivers  []chart.Point // the model's delay against the measured one
	drawing    *pb.Drawing
	firstRun   string

	// Of all runs: complete packets by makespan, in bins that grow by 3.5% from 1 µs.
	histogram [bins]int64
}

const (
	mostColumns    = 2048
	mostDots       = 200
	bins           = 1000
	binsPerDoubled = 20
)

const (
	nsPerMicro  = 1e3
	microsPerMs = 1e3
)

func binOf(ns int64) int {
	bin := int(binsPerDoubled * math.Log2(float64(ns)/nsPerMicro))
	return min(max(bin, 0), bins-1)
}

func binStartMs(bin int) float64 { return math.Exp2(float64(bin)/binsPerDoubled) / microsPerMs }

func (d *detail) addPackets(part *pb.Packets) {
	if d == nil {
		return
	}
	for i, ns := range part.MakespanNs {
		complete := part.MissingReceivers[i] == 0
		if complete {
			d.histogram[binOf(ns)]++
		}
		if d.firstRun != "" {
			continue
		}
		at := d.column(int(part.FirstSeq) + i)
		if complete {
			d.bySeq[at] = max(d.bySeq[at], float64(ns)/nsPerMs)
		} else {
			d.incomplete[at] = true
		}
	}
}

// column returns the next packet's place, and halves the resolution when places run out.
func (d *detail) column(seq int) int {
	d.stride = max(d.stride, 1)
	if seq/d.stride == mostColumns {
		d.halveResolution()
	}
	if seq/d.stride == len(d.bySeq) {
		d.bySeq = append(d.bySeq, 0)
		d.incomplete = append(d.incomplete, false)
	}
	return seq / d.stride
}

func (d *detail) halveResolution() {
	const half = mostColumns / 2
	for i := range half {
		d.bySeq[i] = max(d.bySeq[2*i], d.bySeq[2*i+1])
		d.incomplete[i] = d.incomplete[2*i] || d.incomplete[2*i+1]
	}
	d.bySeq = d.bySeq[:half]
	d.incomplete = d.incomplete[:half]
	d.stride *= 2
}

func (d *detail) addRun(r *pb.Record) {
	if d == nil || d.firstRun != "" {
		return
	}
	d.firstRun = r.Run.Id
	d.drawing = r.Drawing
	delivered := r.Receivers.GetDeliveredPackets()
	step := len(delivered)/mostDots + 1
	for i := 0; i < len(delivered); i += step {
		if delivered[i] > 0 {
			dot := chart.Point{X: r.Receivers.ModelDelayMs[i], Y: r.Receivers.MeanDelayMs[i]}
			d.receivers = append(d.receivers, dot)
		}
	}
}

// tail returns the share of complete packets that took at least each time.
func (d *detail) tail() (points []chart.Point) {
	var total int64
	for _, count := range d.histogram {
		total += count
	}
	left := total
	for bin, count := range d.histogram {
		started := count > 0 || left < total
		if started && left > 0 {
			points = append(points, chart.Point{X: binStartMs(bin), Y: float64(left) / float64(total)})
		}
		left -= count
	}
	return points
}

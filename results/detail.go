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
	histogram [1000]int64
}

const (
	mostColumns    = 2048
	mostDots       = 200
	binsPerDoubled = 20
)

func (d *detail) addPackets(part *pb.Packets) {
	if d == nil {
		return
	}
	for i, ns := range part.MakespanNs {
		complete := part.MissingReceivers[i] == 0
		if complete {
			d.histogram[min(max(int(binsPerDoubled*math.Log2(float64(ns)/1e3)), 0), len(d.histogram)-1)]++
		}
		if d.firstRun != "" {
			continue
		}
		at := d.column(int(part.FirstSeq) + i)
		if d.incomplete[at] = d.incomplete[at] || !complete; complete {
			d.bySeq[at] = max(d.bySeq[at], float64(ns)/1e6)
		}
	}
}

// column returns the next packet's place, and halves the resolution when places run out.
func (d *detail) column(seq int) int {
	if d.stride = max(d.stride, 1); seq/d.stride == mostColumns {
		for i := range mostColumns / 2 {
			d.bySeq[i], d.incomplete[i] = max(d.bySeq[2*i], d.bySeq[2*i+1]), d.incomplete[2*i] || d.incomplete[2*i+1]
		}
		d.bySeq, d.incomplete, d.stride = d.bySeq[:mostColumns/2], d.incomplete[:mostColumns/2], 2*d.stride
	}
	if seq/d.stride == len(d.bySeq) {
		d.bySeq, d.incomplete = append(d.bySeq, 0), append(d.incomplete, false)
	}
	return seq / d.stride
}

func (d *detail) addRun(r *pb.Record) {
	if d == nil || d.firstRun != "" {
		return
	}
	d.firstRun, d.drawing = r.Run.Id, r.Drawing
	delivered := r.Receivers.GetDeliveredPackets()
	for i := 0; i < len(delivered); i += len(delivered)/mostDots + 1 {
		if delivered[i] > 0 {
			d.receivers = append(d.receivers, chart.Point{X: r.Receivers.ModelDelayMs[i], Y: r.Receivers.MeanDelayMs[i]})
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
		if left > 0 && (count > 0 || left < total) {
			points = append(points, chart.Point{X: math.Exp2(float64(bin)/binsPerDoubled) / 1e3, Y: float64(left) / float64(total)})
		}
		left -= count
	}
	return points
}

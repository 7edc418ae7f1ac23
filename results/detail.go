package results

import (
	"pgmsim/internal/chart"
	"pgmsim/internal/record/pb"
)

// A detail is what the figures show of one sweep point, in bounded memory.
// Its methods do nothing on nil.
type detail struct {
	// Of the first run.
	bySeq      []float64 // the largest makespan in ms among each stride packets
	incomplete []bool
	stride     int
	firstHarm  harm
	receivers  []chart.Point // the model's delay against the measured one
	drawing    *pb.Drawing
	story      *pb.Story
	firstRun   string

	// Of all runs.
	makespans delayCounts // of packets
	appDelays delayCounts // of pairs of a message and a receiver
	finishes  *finishes   // nil unless the traffic is a file
}

const (
	mostColumns = 2048
	mostDots    = 200
)

func (d *detail) addPackets(part *pb.Packets) {
	if d == nil {
		return
	}
	for i, ns := range part.MakespanNs {
		complete := part.MissingReceivers[i] == 0
		if complete {
			d.makespans.add(float64(ns)/nsPerMs, 1)
		} else {
			d.makespans.never++
		}
		if d.firstRun != "" {
			continue
		}
		at := d.placeOf(int(part.FirstSeq) + i)
		if complete {
			d.bySeq[at] = max(d.bySeq[at], float64(ns)/nsPerMs)
		} else {
			d.incomplete[at] = true
		}
	}
}

// placeOf returns the next packet's place, and halves the resolution when places run out.
func (d *detail) placeOf(seq int) int {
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
	if d == nil {
		return
	}
	m := r.Run.Metrics
	d.makespans.never += m.GetUnsentPackets()
	d.appDelays.never += m.GetAppLost()
	for i, count := range r.Run.AppDelays.GetCount() {
		d.appDelays.add(float64(r.Run.AppDelays.FromMs[i]), float64(count))
	}
	d.finishes.addRun(r.Receivers.GetFinishedMs())
	if d.firstRun == "" {
		d.addFirstRun(r)
	}
}

func (d *detail) addFirstRun(r *pb.Record) {
	d.firstRun = r.Run.Id
	d.firstHarm = harmOf(r.Run.Metrics)
	d.drawing = r.Drawing
	d.story = r.Story
	delivered := r.Receivers.GetDeliveredPackets()
	step := len(delivered)/mostDots + 1
	for i := 0; i < len(delivered); i += step {
		if delivered[i] > 0 {
			dot := chart.Point{X: r.Receivers.ModelDelayMs[i], Y: r.Receivers.MeanDelayMs[i]}
			d.receivers = append(d.receivers, dot)
		}
	}
}

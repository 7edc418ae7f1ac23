package job

import (
	"cmp"
	"context"

	"pgmsim/experiments/internal/verdict"
	"pgmsim/internal/column"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
	"pgmsim/sim"
)

func (r *recording) simulate(ctx context.Context) error {
	result, err := r.runProtocol(ctx)
	if err != nil {
		return err
	}
	r.result = result
	r.run.RepairingServers, r.run.RoutingServers = r.countRoles()
	if r.Holds.Receivers {
		describeReceivers(result.Receivers, r.details)
	}
	r.run.AppDelays = coarseDelays(result.App.Bins)
	for _, f := range verdict.Find(r.simulated(), result) {
		r.run.Findings = append(r.run.Findings, f.Stored(r.built.Tree))
	}
	m := r.run.Metrics
	column.Measure(result, m)
	if m.WorstReceiverMeanMs != nil {
		m.MeasuredOverModel = record.Number(*m.WorstReceiverMeanMs / m.GetModelMakespanMs())
	}
	if result.Acker != 0 {
		r.run.AckerId = r.built.Tree.ID(result.Acker)
		r.run.Metrics.AckerChanges = record.Number(result.AckerChanges)
	}
	if result.CutShortAt > 0 {
		r.Note(cutShortNote)
	}
	return nil
}

// simulated is the scenario with only as much of its traffic as is to be simulated.
func (j *Job) simulated() pgm.Scenario {
	s := j.scenario
	if j.shortened != nil {
		s.Traffic = *j.shortened
	}
	return s
}

// runProtocol streams the packets and the deliveries to the sink, if they are wanted.
func (r *recording) runProtocol(ctx context.Context) (*pgm.Result, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	scenario := r.simulated()
	scenario.Workers = r.RunWorkers
	if r.answer.Found == nil { // or the search has told of the progress
		scenario.OnProgress = r.Progress
	}
	scenario.OnPacket = func(seq int, p pgm.PacketResult) {
		if err := r.addPacket(seq, p); err != nil {
			stop(err)
		}
	}
	chunk := new(pb.Deliveries)
	if r.Holds.Deliveries {
		scenario.OnDelivery = func(seq, receiver int, delay sim.Time) {
			chunk.Seq = append(chunk.Seq, uint32(seq))
			chunk.Receiver = append(chunk.Receiver, r.position[receiver])
			chunk.DelayNs = append(chunk.DelayNs, int64(delay))
			if len(chunk.Seq) < record.ChunkRows {
				return
			}
			if err := r.flushDeliveries(chunk); err != nil {
				stop(err) // a full disk ends a long run at once
			}
		}
	}
	result, err := pgm.Run(ctx, scenario)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if err != nil {
		return nil, err
	}
	return result, cmp.Or(r.flushDeliveries(chunk), r.flushPackets())
}

// flushDeliveries puts a chunk, and empties it for reuse.
func (r *recording) flushDeliveries(chunk *pb.Deliveries) error {
	if len(chunk.Seq) == 0 {
		return nil
	}
	err := r.Sink.Put(&pb.Record{Deliveries: []*pb.Deliveries{chunk}})
	chunk.Seq = chunk.Seq[:0]
	chunk.Receiver = chunk.Receiver[:0]
	chunk.DelayNs = chunk.DelayNs[:0]
	return err
}

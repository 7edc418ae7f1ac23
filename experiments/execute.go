package experiments

import (
	"context"
	"slices"

	"pgmsim/internal/base/version"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
	"pgmsim/internal/writers/chart"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// A recording is a job on its way to disk.
type recording struct {
	*job
	writer    record.Writer
	run       *pb.Run
	receivers []int
	position  []uint32 // of a node among the receivers
}

// execute does one run and stores its record.
func (c *Campaign) execute(ctx context.Context, run Run) error {
	j, err := c.experiment.newJob(run)
	if err != nil {
		return err
	}
	reported := 0.0
	progress := func(share float64) {
		c.advance(share - reported)
		reported = share
	}
	if err = j.place(ctx, c.options.Workers, progress); err == nil {
		err = c.record(ctx, j)
	}
	if err != nil {
		return c.experiment.fail(j.Point, run.Repetition, err)
	}
	progress(1)
	c.lock.Lock()
	defer c.lock.Unlock()
	c.outcome.Ran++
	return nil
}

func (c *Campaign) record(ctx context.Context, j *job) error {
	writer, err := c.folder.Create(j.ID)
	if err != nil {
		return err
	}
	defer writer.Discard()
	r := &recording{job: j, writer: writer, run: j.describe(c.holds(j.ID)), receivers: j.built.tree.Receivers()}
	r.putReceiverIDs()
	delaysMs := j.model.DelaysMs(j.scenario.Servers)
	details := &pb.Receivers{}
	for _, v := range r.receivers {
		details.ModelDelayMs = append(details.ModelDelayMs, delaysMs[v])
	}
	modelMs := slices.Max(details.ModelDelayMs)
	for _, note := range j.notes(modelMs) {
		c.note(note)
	}
	if err := j.measureModel(ctx, modelMs, r.run, c.note); err != nil {
		return err
	}
	if j.Simulate {
		if err := r.simulate(ctx, details); err != nil {
			return err
		}
	}
	if r.run.Metrics.CutShortAtMs != nil {
		c.note("a storm of losses reached the limit on memory, and its run was ended early; cut_short_at_ms in runs.csv says which and when")
	}
	rest := new(pb.Record)
	if r.run.Holds.Receivers {
		rest.Receivers = details
	}
	if r.run.Holds.Report && j.Repetition == 0 {
		rest.Drawing = chart.Sketch(j.built.tree, j.scenario.Servers, delaysMs)
	}
	_ = writer.Put(rest)
	return writer.Commit(r.run)
}

// holds adds what an older record of the run has, so that redoing it loses nothing.
func (c *Campaign) holds(id string) *pb.Outputs {
	needs := record.Needs(c.experiment.plan)
	if old, err := c.folder.Read(id, record.Reader{}); err == nil {
		had := old.Run.Holds
		needs.Packets, needs.Receivers = needs.Packets || had.GetPackets(), needs.Receivers || had.GetReceivers()
		needs.Deliveries, needs.Report = needs.Deliveries || had.GetDeliveries(), needs.Report || had.GetReport()
	}
	return needs
}

func (j *job) describe(holds *pb.Outputs) *pb.Run {
	run := &pb.Run{
		Id: j.ID, SimulatorVersion: version.String(), Repetition: uint32(j.Repetition), Seed: j.scenario.Seed,
		TopologyDigest: j.built.digest(), Holds: holds, Metrics: new(pb.Metrics),
	}
	for _, x := range j.Parameters {
		run.Parameters = append(run.Parameters, &pb.Parameter{Key: x.Key, Value: x.Value})
	}
	for _, v := range j.scenario.Servers {
		run.ServerIds = append(run.ServerIds, j.built.tree.ID(v))
	}
	return run
}

func (r *recording) putReceiverIDs() {
	if h := r.run.Holds; !h.Packets && !h.Receivers && !h.Deliveries {
		return
	}
	ids := make([]string, len(r.receivers))
	r.position = make([]uint32, r.built.tree.Len())
	for i, v := range r.receivers {
		ids[i], r.position[v] = r.built.tree.ID(v), uint32(i)
	}
	_ = r.writer.Put(&pb.Record{ReceiverIds: ids})
}

func (r *recording) simulate(ctx context.Context, details *pb.Receivers) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	s, part := r.scenario, new(pb.Deliveries)
	flush := func() {
		if err := r.writer.Put(&pb.Record{Deliveries: []*pb.Deliveries{part}}); err != nil {
			stop(err) // a full disk ends a long run at once
		}
		part.Seq, part.Receiver, part.DelayNs = part.Seq[:0], part.Receiver[:0], part.DelayNs[:0]
	}
	if r.run.Holds.Deliveries {
		s.OnDelivery = func(seq, receiver int, delay sim.Time) {
			part.Seq, part.Receiver = append(part.Seq, uint32(seq)), append(part.Receiver, r.position[receiver])
			if part.DelayNs = append(part.DelayNs, int64(delay)); len(part.Seq) == record.ChunkRows {
				flush()
			}
		}
	}
	result, err := pgm.Run(ctx, s)
	if ctx.Err() != nil {
		return context.Cause(ctx)
	} else if err != nil {
		return err
	}
	if len(part.Seq) > 0 {
		flush()
	}
	if r.run.Holds.Packets {
		r.putPackets(result.Packets)
	}
	for _, receiver := range result.Receivers {
		details.MeanDelayMs = append(details.MeanDelayMs, receiver.MeanDelayMs)
		details.DeliveredPackets = append(details.DeliveredPackets, uint32(receiver.Delivered))
	}
	if measure(result, r.run.Metrics); result.Acker != 0 {
		r.run.AckerId, r.run.Metrics.AckerChanges = s.Tree.ID(result.Acker), record.Number(result.AckerChanges)
	}
	return nil
}

func (r *recording) putPackets(packets []pgm.PacketResult) {
	size := min(len(packets), record.ChunkRows)
	sent, makespans, slowest, missing := make([]int64, size), make([]int64, size), make([]uint32, size), make([]uint32, size)
	for first := 0; first < len(packets); first += size {
		n := min(size, len(packets)-first)
		for i, p := range packets[first : first+n] {
			sent[i], makespans[i], slowest[i], missing[i] = int64(p.SentAt), int64(p.Makespan), r.position[p.Slowest], uint32(p.Missing)
		}
		_ = r.writer.Put(&pb.Record{Packets: []*pb.Packets{{
			FirstSeq: uint32(first), SentNs: sent[:n], MakespanNs: makespans[:n], SlowestReceiver: slowest[:n], MissingReceivers: missing[:n],
		}}})
	}
}

package job

import (
	"context"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/version"
	"pgmsim/internal/chart"
	"pgmsim/internal/record/pb"
)

// A Sink takes the parts of a record as they are made, in the order of their field numbers.
// After an error it returns that error from every call.
type Sink interface {
	Put(part *pb.Record) error
}

// Options say what to do with a job. None of them changes a result.
type Options struct {
	Holds *pb.Outputs // which of the larger parts to make
	Sink  Sink        // takes those parts
	Note  func(string)

	Workers    int                 // for a search
	RunWorkers int                 // for the simulation: its share, beside the other runs of a batch
	Progress   func(share float64) // may be nil
}

// A recording is a job on its way to its sink.
type recording struct {
	*Job
	Options
	run       *pb.Run
	receivers []int
	position  []uint32 // of a node among the receivers
	details   *pb.Receivers
	packets   packetLog
}

// Execute does the whole run, and returns the part of its record that every record has.
func (j *Job) Execute(ctx context.Context, o Options) (*pb.Run, error) {
	if err := j.Place(ctx, o.Workers, o.Progress); err != nil {
		return nil, err
	}
	r := &recording{
		Job:       j,
		Options:   o,
		run:       j.describe(o.Holds),
		receivers: j.built.Tree.Receivers(),
		details:   new(pb.Receivers),
	}
	if err := r.putReceiverIDs(); err != nil {
		return nil, err
	}
	delaysMs := j.model.DelaysMs(j.scenario.Servers)
	r.details.ModelDelayMs = lists.Map(r.receivers, func(v int) float64 { return delaysMs[v] })
	modelMs := slices.Max(r.details.ModelDelayMs)
	for _, note := range j.notes(modelMs) {
		r.Note(note)
	}
	if err := r.measureModel(ctx, modelMs); err != nil {
		return nil, err
	}
	if err := r.measurePrediction(ctx); err != nil {
		return nil, err
	}
	if j.point.Simulate {
		if err := r.simulate(ctx); err != nil {
			return nil, err
		}
	}
	if err := r.measureRareLoss(ctx); err != nil {
		return nil, err
	}
	return r.run, r.putDetails(ctx, delaysMs)
}

func (j *Job) describe(holds *pb.Outputs) *pb.Run {
	run := &pb.Run{
		Id:               j.id,
		SimulatorVersion: version.String(),
		Repetition:       uint32(j.repetition),
		Seed:             j.scenario.Seed,
		TopologyDigest:   j.built.digest(),
		ServerIds:        lists.Map(j.scenario.Servers, j.built.Tree.ID),
		Holds:            holds,
		Metrics:          new(pb.Metrics),
	}
	for _, x := range j.point.Parameters {
		run.Parameters = append(run.Parameters, &pb.Parameter{Key: x.Key, Value: x.Value})
	}
	return run
}

func (r *recording) putReceiverIDs() error {
	if !r.Holds.Packets && !r.Holds.Receivers && !r.Holds.Deliveries {
		return nil
	}
	r.position = make([]uint32, r.built.Tree.Len())
	for i, v := range r.receivers {
		r.position[v] = uint32(i)
	}
	return r.Sink.Put(&pb.Record{ReceiverIds: lists.Map(r.receivers, r.built.Tree.ID)})
}

func (r *recording) putDetails(ctx context.Context, delaysMs []float64) error {
	part := new(pb.Record)
	if r.Holds.Receivers {
		part.Receivers = r.details
		part.Receivers.Site = r.sitesOf(r.receivers)
	}
	if !r.Holds.Report || r.repetition > 0 {
		return r.Sink.Put(part)
	}
	part.Drawing = chart.Sketch(r.built.Tree, r.scenario.Servers, delaysMs)
	if r.point.Simulate {
		told, err := r.tellStory(ctx)
		if err != nil {
			return err
		}
		part.Story = told
	}
	return r.Sink.Put(part)
}

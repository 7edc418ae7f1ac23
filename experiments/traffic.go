package experiments

import (
	"fmt"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/config"
	"pgmsim/internal/replay"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// A trafficFile is one flow of a file.
type trafficFile struct {
	*replay.File
	pinned     *pinnedFile
	recordings map[cut]*pgm.Recording
}

// A cut is where a config ends its traffic. Its zero fields set no limit.
type cut struct {
	duration sim.Time
	messages int
}

func cutOf(t pgm.Traffic) cut { return cut{duration: t.Duration, messages: t.Packets} }

// replayFile gives a point the messages of its traffic.file, and makes their digest that key's value.
func (e *Experiment) replayFile(p *config.Point) error {
	file, err := e.trafficFile(p.Replay)
	if err != nil {
		return err
	}
	p.Respell("traffic.file", "sha256:"+file.Digest)
	end := cutOf(p.Scenario.Traffic)
	if file.recordings[end] == nil {
		recording, err := pgm.Record(replay.Cut(file.Messages, end.duration, end.messages))
		if err != nil {
			return fmt.Errorf("%s: %w", file.pinned.path, err)
		}
		file.recordings[end] = recording
		e.noteCut(file, end)
	}
	p.Scenario.Traffic.Recording = file.recordings[end]
	return nil
}

func (e *Experiment) noteCut(file *trafficFile, end cut) {
	kept := pgm.Traffic{Recording: file.recordings[end]}.Offered()
	if kept == file.Count {
		return
	}
	key := "traffic.duration"
	if end.messages > 0 {
		key = "traffic.packets or traffic.messages"
	}
	e.notes = append(e.notes,
		fmt.Sprintf("%s: %s keeps the first %d of its %d messages", file.pinned.path, key, kept, file.Count))
}

func (e *Experiment) trafficFile(source config.Replay) (*trafficFile, error) {
	if file, ok := e.inputs.traffic[source]; ok {
		return file, nil
	}
	from, _ := e.locate("traffic.file", source.File)
	pinned, err := pin(from)
	if err != nil {
		return nil, badinput.Errorf("%s: traffic.file: %w", e.config.Where("traffic.file"), err)
	}
	read, err := replay.Open(from, pinned.open, source.Flows)
	if err != nil {
		return nil, err
	}
	mayHaveCaptures := read.IsCapture || slices.Contains(e.config.SweptKeys(), "traffic.file")
	if source.Flows != (replay.Filter{}) && !mayHaveCaptures {
		return nil, badinput.Errorf("%s: traffic.flow: applies to a capture, but %s is CSV; remove it",
			e.config.Where("traffic.flow"), from)
	}
	file := &trafficFile{File: read, pinned: pinned, recordings: map[cut]*pgm.Recording{}}
	e.inputs.traffic[source] = file
	e.notes = append(e.notes, read.Notes...)
	return file, nil
}

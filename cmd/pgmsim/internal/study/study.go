// Package study lays out what pgmsim run, slurm and report work on: one experiment, or a suite of them.
package study

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"

	"pgmsim/experiments"
	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/base/lists"
)

// A Study is the experiments of a config, each with its output folder.
type Study struct {
	Name  string // fit for a folder
	Dir   string
	Parts []*Part

	whole          *experiments.Experiment
	allowsPrograms bool
}

// A Part is one experiment of a study.
type Part struct {
	Experiment *experiments.Experiment
	Dir        string
	Campaign   *experiments.Campaign // after Prepare
}

// Load reads a config. Without dir, the outputs go to the folder that was loaded, or else to out/NAME.
func Load(from Config, dir string) (*Study, error) {
	whole, err := from.Load()
	if err != nil {
		return nil, err
	}
	s := &Study{Name: whole.FolderName(), whole: whole, allowsPrograms: from.AllowPrograms}
	s.Dir = cmp.Or(dir, whole.Folder(), filepath.Join("out", s.Name))
	for _, e := range whole.Parts() {
		s.Parts = append(s.Parts, &Part{Experiment: e, Dir: filepath.Join(s.Dir, e.FolderName())})
	}
	if s.Parts == nil {
		s.Parts = []*Part{{Experiment: whole, Dir: s.Dir}}
	}
	return s, nil
}

// Prepare checks every part before any of them writes. Each part brings its own folder to the options.
func (s *Study) Prepare(ctx context.Context, o experiments.Options) error {
	for _, note := range s.notes() {
		o.Note(note)
	}
	for _, p := range s.Parts {
		o.Dir = p.Dir
		campaign, err := p.Experiment.Prepare(ctx, o)
		if err != nil {
			return err
		}
		p.Campaign = campaign
	}
	return nil
}

// CheckAllowed fails if a run that is missing needs a program that the user has not allowed. Prepare comes first.
func (s *Study) CheckAllowed() error {
	for _, p := range s.Parts {
		if err := p.Campaign.CheckAllowed(); err != nil {
			return err
		}
	}
	return nil
}

// notes are those of every config, each once.
func (s *Study) notes() []string {
	notes := lists.Map(s.whole.Parts(), (*experiments.Experiment).Notes)
	return lists.Distinct(slices.Concat(s.whole.Notes(), slices.Concat(notes...)))
}

// IsSuite reports whether the parts are in subfolders.
func (s *Study) IsSuite() bool { return len(s.whole.Parts()) > 0 }

// SetUp writes the configs of all folders. A suite's names those of its parts, so they come first.
func (s *Study) SetUp(ctx context.Context) error {
	for _, p := range s.Parts {
		if err := p.Campaign.SetUp(ctx); err != nil {
			return err
		}
	}
	return s.whole.SetUpSuite(s.Dir)
}

// List writes a shard's runs as CSV, each as done or missing.
func (p *Part) List(w io.Writer, shard experiments.Shard) error {
	pending := map[string]bool{}
	for run := range p.Campaign.Pending() {
		pending[run.ID] = true
	}
	out := bufio.NewWriter(w)
	head := slices.Concat([]string{"run_id"}, p.Experiment.SweptKeys(), []string{"repetition", "state"})
	fmt.Fprint(out, csvtext.Row(head...))
	for run := range p.Experiment.Runs(shard) {
		state := "done"
		if pending[run.ID] {
			state = "missing"
		}
		row := slices.Concat([]string{run.ID}, run.Values, []string{strconv.Itoa(run.Repetition), state})
		fmt.Fprint(out, csvtext.Row(row...))
	}
	return out.Flush()
}

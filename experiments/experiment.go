// Package experiments loads configs, runs their sweeps, and places servers by simulation.
package experiments

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"pgmsim/experiments/internal/job"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/textfile"
	"pgmsim/internal/config"
	"pgmsim/internal/method"
	"pgmsim/internal/rareloss"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// An Experiment is a checked config and the runs that it asks for, or a suite of such.
type Experiment struct {
	path   string // of the config
	dir    string // of the config; empty for a shipped one
	folder string
	loader Loader
	config *config.Config
	first  *config.Point
	parts  []*Experiment

	plan       *pb.Plan
	inputs     inputs
	trees      job.Trees
	placements job.Placements // of the runs that were tried, and those that runs share
	lossMemos  rareloss.Memos
	notes      []string
	warnings   []string // which the results repeat
}

// Load reads a YAML file, a shipped experiment by name, or the config of an
// output folder. Each of sets is KEY=VALUE, and overrides it.
func Load(name string, sets ...string) (*Experiment, error) { return Loader{}.Load(name, sets...) }

func relativeTo(dir, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}

// open reads and parses a config, whose name is relative to dir.
func (l Loader) open(name, dir string, sets []string) (*Experiment, error) {
	e := &Experiment{path: relativeTo(dir, name), loader: l, inputs: newInputs()}
	data, err := e.read(name)
	if err != nil {
		return nil, err
	}
	e.config, err = config.Parse(e.path, data, stem(e.path), sets, namesOf(l.Methods)...)
	if err != nil {
		return nil, err
	}
	e.first = e.config.Point(0)
	e.notes = append(e.notes, e.config.Notes()...)
	return e, nil
}

// read finds the config's text, and notes where it was. A file wins over a shipped name, and that over a folder.
func (e *Experiment) read(name string) ([]byte, error) {
	info, err := os.Stat(e.path)
	isFile := err == nil && !info.IsDir()
	if !isFile && slices.Contains(Shipped(), name) {
		e.path = name
		return ShippedConfig(name)
	}
	if err != nil {
		return nil, badinput.Errorf("%s: no such file or shipped experiment; %s", e.path, shippedHint(name))
	}
	if info.IsDir() {
		e.folder = string(record.Folder(e.path).Owner())
		e.path = filepath.Join(e.path, record.ConfigFile)
	}
	e.dir = filepath.Dir(e.path)
	return textfile.Read(e.path, config.MaxFileBytes)
}

// withConfig returns an experiment that has this one's files, and no plan.
func (e *Experiment) withConfig(c *config.Config) *Experiment {
	return &Experiment{path: e.path, dir: e.dir, loader: e.loader, config: c, first: c.Point(0), inputs: e.inputs}
}

// Name returns the config's name, which by default is its file's.
func (e *Experiment) Name() string { return e.first.Name }

// Notes returns what a user should know of how the config and its traffic were read. A suite's parts have their own.
func (e *Experiment) Notes() []string { return slices.Clone(e.notes) }

func (e *Experiment) warn(text string) {
	e.notes = append(e.notes, "warning: "+text)
	e.warnings = append(e.warnings, "Warning: "+text)
}

// Folder returns the output folder that was loaded, if it was one.
func (e *Experiment) Folder() string { return e.folder }

// FolderName returns the name with nothing in it that could lead out of a folder, or trouble a shell.
func (e *Experiment) FolderName() string {
	const mostRunes = 60
	harmless := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("-_.", r) {
			return r
		}
		return '_'
	}, e.Name())
	name := []rune(strings.TrimLeft(harmless, ".-"))
	if len(name) == 0 {
		return "experiment"
	}
	return string(name[:min(len(name), mostRunes)])
}

// Conditions returns the protocol, traffic and link settings of the first run, without a tree.
func (e *Experiment) Conditions() (pgm.Scenario, error) {
	if err := e.refuseSuite(); err != nil {
		return e.first.Scenario, err
	}
	p, err := e.point(0)
	if err != nil {
		return pgm.Scenario{}, err
	}
	err = e.recordSource(p, 0)
	return p.Scenario, err
}

// Keys returns the keys of a config, each with its values if they are a fixed choice.
func Keys() map[string][]string {
	all := map[string][]string{}
	for _, k := range config.Keys() {
		all[k.Name] = k.Words()
	}
	return all
}

// Methods lists the built-in values of placement.method.
func Methods() []string { return method.Names() }

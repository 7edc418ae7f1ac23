// Package experiments loads configs, runs their sweeps, and places servers by simulation.
package experiments

import (
	"embed"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"pgmsim/experiments/internal/config"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/suggest"
	"pgmsim/internal/base/textfile"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

//go:embed shipped
var shipped embed.FS

// Shipped lists the experiments that are built in.
func Shipped() (names []string) {
	files, _ := fs.Glob(shipped, "shipped/*.yaml")
	for _, file := range files {
		names = append(names, stem(file))
	}
	return names
}

// ShippedConfig returns the YAML of a built-in experiment.
func ShippedConfig(name string) ([]byte, error) {
	name, err := suggest.OneOf(name, Shipped()...)
	if err != nil {
		return nil, err
	}
	return shipped.ReadFile("shipped/" + name + ".yaml")
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// An Experiment is a checked config and the runs that it asks for, or a suite of such.
type Experiment struct {
	path, dir string // of the config; dir is empty for a shipped one
	folder    string
	config    *config.Config
	first     *config.Point
	parts     []*Experiment

	plan   *pb.Plan
	inputs inputs
	trees  treeCache
}

// Load reads a YAML file, a shipped experiment by name, or the config of an
// output folder. Each of sets is KEY=VALUE, and overrides it.
func Load(name string, sets ...string) (*Experiment, error) {
	e, err := open(name, "", sets)
	if err != nil {
		return nil, err
	}
	if len(e.first.Parts) == 0 {
		return e, e.makePlan()
	}
	return e, e.loadParts(sets)
}

func relativeTo(dir, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}

func open(name, dir string, sets []string) (e *Experiment, err error) {
	e = &Experiment{path: relativeTo(dir, name)}
	var data []byte
	switch info, missing := os.Stat(e.path); {
	case (missing != nil || info.IsDir()) && slices.Contains(Shipped(), name):
		e.path = name
		data, err = ShippedConfig(name)
	case missing != nil:
		hint := "the shipped ones are " + strings.Join(Shipped(), ", ")
		if near := suggest.Nearest(name, Shipped()); near != "" {
			hint = "did you mean " + near + "?"
		}
		err = badinput.Errorf("%s: no such file or shipped experiment; %s", e.path, hint)
	default:
		if info.IsDir() {
			e.folder, e.path = string(record.Folder(e.path).Owner()), filepath.Join(e.path, record.ConfigFile)
		}
		e.dir = filepath.Dir(e.path)
		data, err = textfile.Read(e.path, config.MaxFileBytes)
	}
	if err == nil {
		e.config, err = config.Parse(e.path, data, stem(e.path), sets)
	}
	if err != nil {
		return nil, err
	}
	e.first = e.config.Point(0)
	return e, nil
}

// Name returns the config's name, which by default is its file's.
func (e *Experiment) Name() string { return e.first.Name }

// Folder returns the output folder that was loaded, if it was one.
func (e *Experiment) Folder() string { return e.folder }

// FolderName returns the name with nothing in it that could lead out of a folder, or trouble a shell.
func (e *Experiment) FolderName() string {
	name := []rune(strings.TrimLeft(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("-_.", r) {
			return r
		}
		return '_'
	}, e.Name()), ".-"))
	if len(name) == 0 {
		return "experiment"
	}
	return string(name[:min(len(name), 60)])
}

// Conditions returns the protocol, traffic and link settings of the first run, without a tree.
func (e *Experiment) Conditions() (pgm.Scenario, error) {
	return e.first.Scenario, e.refuseSuite()
}

// fail says which run an error is from.
func (e *Experiment) fail(p *config.Point, repetition int, err error) error {
	if !badinput.Is(err) {
		return err
	}
	var which []string
	for i, value := range p.Values {
		which = append(which, fmt.Sprintf("%s=%.40s", e.config.SweptKeys()[i], value))
	}
	if repetition > 0 {
		which = append(which, fmt.Sprint("repetition ", repetition))
	}
	if len(which) > 0 {
		return badinput.Errorf("%s (%s): %w", e.path, strings.Join(which, ", "), err)
	}
	return badinput.Errorf("%s: %w", e.path, err)
}

// Methods lists the values of placement.method.
func Methods() []string { return config.Methods() }

package experiments

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"path"
	"path/filepath"

	"pgmsim/experiments/internal/config"
	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/textfile"
	"pgmsim/internal/record"
	"pgmsim/topology"
)

// inputs are the topology files. Planning reads them all, so runs only look them up.
type inputs map[inputKey]*input

type inputKey struct{ file, options string }

func keyOf(t config.Topology) inputKey {
	return inputKey{file: t.File, options: fmt.Sprintf("%q", t.Read)}
}

type input struct {
	content []byte
	copy    string // its place in an output folder, which config.yaml refers to
	graph   *topology.Graph
	digest  string
}

// copyHashBytes of a file's hash name the folder of its copy.
const copyHashBytes = 6

// graphOf returns the network of a topology file, or nil for a generated topology.
func (all inputs) graphOf(t config.Topology) *topology.Graph {
	if t.File == "" {
		return nil
	}
	return all[keyOf(t)].graph
}

func (e *Experiment) input(t config.Topology) (*input, error) {
	key := keyOf(t)
	if in, ok := e.inputs[key]; ok {
		return in, nil
	}
	from, content, err := e.readInput(t.File)
	if err != nil {
		return nil, badinput.Errorf("%s: topology.file: %w", e.config.Where("topology.file"), err)
	}
	graph, err := topology.Parse(from, content, t.Read)
	if err != nil {
		return nil, err
	}
	sum := sha256.Sum256(content)
	in := &input{
		content: content,
		copy:    path.Join("inputs", hex.EncodeToString(sum[:copyHashBytes]), filepath.Base(from)),
		graph:   graph,
		digest:  graph.Digest(),
	}
	if e.inputs == nil {
		e.inputs = inputs{}
	}
	e.inputs[key] = in
	return in, nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// readInput returns a topology file's content, and the path that names it.
func (e *Experiment) readInput(file string) (from string, content []byte, err error) {
	copied, bySet := e.config.Locate(file)
	stored := record.Folder(e.dir).Owner().Path(copied)
	switch {
	case bySet:
		from = file
	case copied != "" && exists(stored):
		from = stored
	default:
		from = relativeTo(e.dir, file)
	}
	// A shipped config, or a copy of one, finds the file that was shipped with it.
	if !bySet && (e.dir == "" || !exists(from)) {
		if content, err := shipped.ReadFile("shipped/" + file); err == nil {
			return from, content, nil
		}
	}
	content, err = textfile.Read(from, topology.MaxFileBytes)
	return from, content, err
}

func (all inputs) copies() map[string]string {
	copies := map[string]string{}
	for key, in := range all {
		copies[key.file] = in.copy
	}
	return copies
}

func (all inputs) store(folder record.Folder) error {
	for _, in := range all {
		to := folder.Path(in.copy)
		stored, err := os.ReadFile(to)
		if err == nil && bytes.Equal(stored, in.content) {
			continue
		}
		if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
			return atomicfile.Explain(to, err)
		}
		if err := atomicfile.WriteBytes(to, in.content); err != nil {
			return err
		}
	}
	return nil
}

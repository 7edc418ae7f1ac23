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
	"pgmsim/internal/atomicfile"
	"pgmsim/internal/badinput"
	"pgmsim/internal/record"
	"pgmsim/internal/textfile"
	"pgmsim/topology"
)

// inputs are the topology files. Planning reads them all, so runs only look them up.
type inputs map[inputKey]*input

type inputKey struct{ file, options string }

func keyOf(t config.Topology) inputKey { return inputKey{t.File, fmt.Sprintf("%q", t.Read)} }

type input struct {
	path    string
	content []byte
	copy    string // its place in an output folder, which config.yaml refers to
	graph   *topology.Graph
	digest  string
}

func (e *Experiment) input(t config.Topology) (*input, error) {
	key := keyOf(t)
	if in := e.inputs[key]; in != nil {
		return in, nil
	}
	in := &input{path: e.locate(t.File)}
	var err error
	// A copy of a shipped config still finds the file that was shipped with it.
	_, bySet := e.config.Locate(t.File)
	_, missing := os.Stat(in.path)
	if in.content, err = shipped.ReadFile("shipped/" + t.File); err != nil || bySet || e.dir != "" && missing == nil {
		in.content, err = textfile.Read(in.path, topology.MaxFileBytes)
	}
	if err != nil {
		return nil, badinput.Errorf("%s: topology.file: %w", e.config.Where("topology.file"), err)
	}
	if in.graph, err = topology.Parse(in.path, in.content, t.Read); err != nil {
		return nil, err
	}
	sum := sha256.Sum256(in.content)
	in.copy, in.digest = path.Join("inputs", hex.EncodeToString(sum[:6]), filepath.Base(in.path)), in.graph.Digest()
	if e.inputs == nil {
		e.inputs = inputs{}
	}
	e.inputs[key] = in
	return in, nil
}

func (e *Experiment) locate(file string) string {
	copied, bySet := e.config.Locate(file)
	if bySet {
		return file
	}
	stored := record.Folder(e.dir).Owner().Path(copied)
	if _, err := os.Stat(stored); copied != "" && err == nil {
		return stored
	}
	return relativeTo(e.dir, file)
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
		if stored, err := os.ReadFile(to); err == nil && bytes.Equal(stored, in.content) {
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

package experiments

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/textfile"
	"pgmsim/internal/config"
	"pgmsim/internal/networks"
	"pgmsim/internal/record"
	"pgmsim/topology"
)

// inputs are the files that a config names. Planning reads them all, so runs only look them up.
type inputs struct {
	networks map[inputKey]*input
	traffic  map[config.Replay]*trafficFile
	programs map[string]*program
}

func newInputs() inputs {
	return inputs{
		networks: map[inputKey]*input{},
		traffic:  map[config.Replay]*trafficFile{},
		programs: map[string]*program{},
	}
}

type inputKey struct{ file, options string }

func keyOf(t config.Topology) inputKey {
	return inputKey{file: t.File, options: fmt.Sprintf("%q", t.Read)}
}

// An input is a topology file.
type input struct {
	content []byte
	copy    string // its place in an output folder, which config.yaml refers to
	graph   *topology.Graph
	digest  string
}

// copyPath returns the place of a file's copy in an output folder. The start of a hash names its folder.
func copyPath(sum [sha256.Size]byte, name string) string {
	const hashBytes = 6
	return path.Join("inputs", hex.EncodeToString(sum[:hashBytes]), name)
}

func (f *trafficFile) copyPath() string { return copyPath(f.pinned.sum, filepath.Base(f.pinned.path)) }

// graphOf returns the network of a topology file, or nil for a generated topology.
func (all inputs) graphOf(t config.Topology) *topology.Graph {
	if t.File == "" {
		return nil
	}
	return all.networks[keyOf(t)].graph
}

func (e *Experiment) input(t config.Topology) (*input, error) {
	key := keyOf(t)
	if in, ok := e.inputs.networks[key]; ok {
		return in, nil
	}
	from, content, err := e.readNetwork(t.File)
	if err != nil {
		return nil, badinput.Errorf("%s: topology.file: %w", e.config.Where("topology.file"), err)
	}
	graph, err := topology.Parse(from, content, t.Read)
	if err != nil {
		return nil, err
	}
	copyName := strings.Replace(filepath.Base(from), networks.Prefix, shippedCopyPrefix, 1)
	in := &input{
		content: content,
		copy:    copyPath(sha256.Sum256(content), copyName),
		graph:   graph,
		digest:  graph.Digest(),
	}
	e.inputs.networks[key] = in
	return in, nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// locate returns the path of the file that a key names. A resolved config prefers its copy.
func (e *Experiment) locate(key, file string) (from string, bySet bool) {
	copied, bySet := e.config.Locate(key, file)
	stored := record.Folder(e.dir).Owner().Path(copied)
	switch {
	case bySet:
		return file, true
	case copied != "" && exists(stored):
		return stored, false
	}
	return relativeTo(e.dir, file), false
}

// shippedCopyPrefix stands for networks.Prefix in the name of a copy, as not every file system takes a colon.
const shippedCopyPrefix = "shipped-"

// readNetwork returns a topology file's content, and the path that names it.
func (e *Experiment) readNetwork(file string) (from string, content []byte, err error) {
	from, bySet := e.locate("topology.file", file)
	// Earlier releases named these two without the prefix, and so do copies of their configs.
	hadNoPrefix := slices.Contains([]string{"dc.csv", "crying-baby.csv"}, file)
	switch {
	case exists(from):
	case networks.IsShipped(file):
		from = file
	case hadNoPrefix && !bySet:
		from = networks.Prefix + file
	}
	if hadNoPrefix && (from == networks.Prefix+file || filepath.Base(from) == shippedCopyPrefix+file) {
		e.warn(fmt.Sprintf("there was no file %s beside the config, so this is pgmsim's own example network, "+
			"and not yours. If you want that one, write topology.file: %s%[1]s", file, networks.Prefix))
	}
	if networks.IsShipped(from) {
		content, err = networks.Read(from)
	} else {
		content, err = textfile.Read(from, topology.MaxFileBytes)
	}
	return from, content, err
}

func (all inputs) copies() map[string]string {
	copies := map[string]string{}
	for key, in := range all.networks {
		copies[key.file] = in.copy
	}
	for source, file := range all.traffic {
		copies[source.File] = file.copyPath()
	}
	for _, prog := range all.programs {
		prog.addCopies(copies)
	}
	return copies
}

func (all inputs) store(folder record.Folder) error {
	for _, prog := range all.programs {
		if err := prog.store(folder); err != nil {
			return err
		}
	}
	for _, file := range all.traffic {
		if err := file.pinned.copyTo(folder.Path(file.copyPath())); err != nil {
			return err
		}
	}
	for _, in := range all.networks {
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

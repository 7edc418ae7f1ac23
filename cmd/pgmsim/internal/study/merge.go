package study

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/config"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
	"pgmsim/results"
)

// Merge copies another folder's runs into dir. It says how many it took, and why it left the others.
func Merge(ctx context.Context, dir, otherDir string) (string, error) {
	copied, err := results.Merge(ctx, dir, otherDir)
	if err != nil {
		return "", err
	}
	ours, err := contentsOf(dir)
	if err != nil {
		return "", err
	}
	theirs, err := contentsOf(otherDir)
	if err != nil {
		return "", err
	}
	took := fmt.Sprintf("took %d runs from %s", copied, otherDir)
	return strings.Join(append([]string{took}, reasonsForLeaving(ours, theirs, copied)...), "; "), nil
}

// contents are the runs of a folder, by id.
type contents struct {
	plan   *pb.Plan
	asked  map[string]bool // by its config
	stored map[string]bool
}

func contentsOf(dir string) (contents, error) {
	folder := record.Folder(dir)
	plan, err := folder.Plan()
	if err != nil {
		return contents{}, err
	}
	stored, _, err := folder.List()
	return contents{plan: plan, asked: lists.Set(record.RunIDs(plan)), stored: stored}, err
}

// reasonsForLeaving looks at the folders after the merge.
func reasonsForLeaving(ours, theirs contents, copied int) []string {
	var shared, damaged, foreign int
	for id := range theirs.stored {
		switch {
		case ours.asked[id] && ours.stored[id]:
			shared++
		case ours.asked[id]:
			damaged++
		case theirs.asked[id]:
			foreign++
		}
	}
	var reasons []string
	if shared > copied {
		reasons = append(reasons, fmt.Sprintf("%d were here already", shared-copied))
	}
	if damaged > 0 {
		reasons = append(reasons, fmt.Sprintf("%d are damaged there", damaged))
	}
	if foreign > 0 {
		reasons = append(reasons, fmt.Sprintf("%d are of another config, and stay out: %s",
			foreign, difference(ours.plan, theirs.plan)))
	}
	if copied == 0 && reasons == nil {
		reasons = append(reasons, "it has no finished runs")
	}
	return reasons
}

// difference names the first few keys that set two configs apart.
func difference(ours, theirs *pb.Plan) string {
	const (
		mostKeys  = 3
		mostRunes = 40
	)
	here := settingsOf(ours)
	there := settingsOf(theirs)
	either := maps.Clone(here)
	maps.Copy(either, there)
	show := func(value string) string { return prose.Shorten(cmp.Or(value, "not set"), mostRunes) }
	var found []string
	for _, key := range slices.Sorted(maps.Keys(either)) {
		file, isCopy := strings.CutPrefix(key, "copies.")
		switch {
		case here[key] == there[key] || config.Named(key).Use == config.Presents:
		case !isCopy:
			found = append(found, fmt.Sprintf("%s is %s there and %s here", key, show(there[key]), show(here[key])))
		case here[key] != "" && there[key] != "": // a copy's path has the hash of its content
			found = append(found, file+" has other content there")
		}
	}
	if found == nil {
		return "they were run by a version of pgmsim that gives other results"
	}
	if len(found) > mostKeys {
		found = append(found[:mostKeys], fmt.Sprintf("and %d more keys differ", len(found)-mostKeys))
	}
	return strings.Join(found, ", ")
}

// settingsOf returns a resolved config's values as text, by key. A swept key has its list.
func settingsOf(plan *pb.Plan) map[string]string {
	var doc map[string]yaml.Node
	_ = yaml.Unmarshal([]byte(plan.ConfigYaml), &doc) // pgmsim wrote it, and the plan has a checksum
	settings := map[string]string{}
	for name, node := range doc {
		var section map[string]yaml.Node
		if node.Kind != yaml.MappingNode || node.Decode(&section) != nil {
			settings[name] = textOf(node)
		}
		for leaf, value := range section {
			settings[strings.TrimPrefix(name+"."+leaf, "sweep.")] = textOf(value)
		}
	}
	return settings
}

func textOf(node yaml.Node) string {
	text, _ := yaml.Marshal(&node) // it was YAML before
	return strings.TrimSpace(string(text))
}

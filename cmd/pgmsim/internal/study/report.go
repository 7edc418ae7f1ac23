package study

import (
	"fmt"
	"os"
	"path/filepath"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/record"
)

// Subfolders returns those of a suite's experiments in an output folder, or else "." for the folder itself.
func Subfolders(dir string) []string {
	hasPlan := func(sub string) bool {
		_, err := os.Stat(filepath.Join(dir, sub, record.PlanFile))
		return err == nil
	}
	entries, _ := os.ReadDir(dir) // whoever reads the folder next says what is wrong with it
	names := lists.Filter(lists.Map(entries, os.DirEntry.Name), hasPlan)
	if hasPlan(".") || names == nil {
		return []string{"."}
	}
	return names
}

// OutdatedNote says where a folder's outputs are while its config has outgrown them. It is empty otherwise.
func OutdatedNote(dir string) string {
	outdated := record.Folder(dir).Outdated()
	if outdated == "" {
		return ""
	}
	return fmt.Sprintf("the outputs from before the config changed are in %s, until run or report builds new ones",
		outdated)
}

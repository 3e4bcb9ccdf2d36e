package build

import (
	"os"
	"path/filepath"
	"testing"
)

func TestIDIsOfTheContentsAndNotOfThePath(t *testing.T) {
	own, err := ID()
	if err != nil {
		t.Fatal(err)
	}
	path, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	contents, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	digestOfCopy := func() string {
		path := filepath.Join(t.TempDir(), "copy")
		if err := os.WriteFile(path, contents, 0o600); err != nil {
			t.Fatal(err)
		}
		digest, err := quickDigest(path)
		if err != nil {
			t.Fatal(err)
		}
		return digest
	}
	if got := digestOfCopy(); got != own {
		t.Errorf("a copy is %s, and the program %s", got, own)
	}
	contents[len(contents)-1] ^= 1
	if digestOfCopy() == own {
		t.Error("a changed bit leaves the digest as it was")
	}
}

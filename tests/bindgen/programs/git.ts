// libgit2: make a repository, commit twice, and walk the log.
// First: eightbyte bindgen git2.h --pkg-config libgit2 --live -o bindings/git.ts
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { alloc, array, own, pointer, readString, ref } from "eightbyte";
import {
  GIT_REPOSITORY_INIT_OPTIONS_INIT,
  symbols as git,
  git_commit,
  git_index,
  git_oid,
  git_repository,
  git_repository_init_options,
  git_revwalk,
  git_signature,
  git_tree,
} from "./bindings/git.ts";

function check(status: number): void {
  if (status < 0) throw new Error(`libgit2: ${readString(git.git_error_last()!.message)}`);
}

function commit(folder: string, repository: git_repository, message: string, parents: git_commit[]): git_commit {
  writeFileSync(join(folder, "notes.txt"), message);
  const [index, tree, made] = [ref(pointer(git_index)), ref(pointer(git_tree)), ref(pointer(git_commit))];
  const [author, id] = [ref(pointer(git_signature)), alloc(git_oid)];
  check(git.git_repository_index(index, repository));
  check(git.git_index_add_bypath(index.value, "notes.txt"));
  check(git.git_index_write_tree(id, index.value));
  check(git.git_tree_lookup(tree, repository, id));
  check(git.git_signature_new(author, "eightbyte", "eightbyte@example.org", 1_700_000_000 + parents.length, 0));
  check(
    git.git_commit_create(
      id,
      repository,
      "HEAD",
      author.value,
      author.value,
      null,
      message,
      tree.value,
      parents.length,
      alloc(array(pointer(git_commit), 1), parents),
    ),
  );
  check(git.git_commit_lookup(made, repository, id));
  git.git_signature_free(author.value);
  git.git_tree_free(tree.value);
  git.git_index_free(index.value);
  return made.value!;
}

function printLog(repository: git_repository): void {
  const [walk, found, id] = [ref(pointer(git_revwalk)), ref(pointer(git_commit)), alloc(git_oid)];
  check(git.git_revwalk_new(walk, repository));
  using walker = own(walk.value, git.git_revwalk_free);
  check(git.git_revwalk_push_head(walker));
  while (git.git_revwalk_next(id, walker) === 0) {
    check(git.git_commit_lookup(found, repository, id));
    using entry = own(found.value, git.git_commit_free);
    const { name, when } = git.git_commit_author(entry)!;
    console.log(
      `${readString(git.git_oid_tostr_s(id))} ${readString(name)} ${when.time} ${git.git_commit_summary(entry)}`,
    );
  }
}

check(git.git_libgit2_init());
const folder = mkdtempSync(join(tmpdir(), "log-"));
const opened = ref(pointer(git_repository));
const options = alloc(git_repository_init_options, { ...GIT_REPOSITORY_INIT_OPTIONS_INIT, initial_head: "main" });
check(git.git_repository_init_ext(opened, folder, options));
const repository = opened.value!;

const first = commit(folder, repository, "Start the notes", []);
git.git_commit_free(commit(folder, repository, "Rewrite the notes", [first]));
git.git_commit_free(first);
printLog(repository);

git.git_repository_free(repository);
git.git_libgit2_shutdown();
rmSync(folder, { recursive: true });

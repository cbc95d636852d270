package io.gatehouse.launcher.tools;

import io.gatehouse.launcher.Failure;
import io.gatehouse.persistence.revisions.RevisionStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A hidden file in which a folder remembers its revision, so that {@code apply} notices what others did since. */
record RevisionMark(Path folder) {
    private static final Pattern CONTENT = Pattern.compile("format=1 revision=(\\d{1,9}) created=(\\S+)\\s*");

    /** The creation time tells a revision from one of the same number in another database. */
    record Mark(int revision, String created) {
        static Mark of(RevisionStore.Revision revision) {
            return new Mark(revision.number(), revision.created().toString());
        }
    }

    Optional<Mark> read() throws IOException {
        if (!Files.exists(file())) {
            return Optional.empty();
        }
        Matcher content = CONTENT.matcher(Files.readString(file()));
        if (!content.matches()) {
            throw new Failure(file() + " is damaged, or of a later release. Delete it to apply the folder regardless.");
        }
        return Optional.of(new Mark(Integer.parseInt(content.group(1)), content.group(2)));
    }

    void write(RevisionStore.Revision revision) throws IOException {
        Files.writeString(file(), "format=1 revision=" + revision.number() + " created=" + revision.created() + "\n");
    }

    private Path file() {
        return folder.resolve(".gatehouse-revision");
    }
}

package io.gatehouse.keybox.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.keybox.passphrase.KeyAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A command that dies after any of its steps. */
class JournalTest {
    private static final class Crash extends Error {
        private static final long serialVersionUID = 1L;
    }

    @TempDir
    Path home;

    private final List<String> told = new ArrayList<>();

    private Keybox box() {
        Operator listener = new Operator() {
            @Override
            public void tell(String message) {
                told.add(message);
            }

            @Override
            public Optional<String> ask(String question) {
                return Optional.empty();
            }

            @Override
            public boolean confirms(String question, boolean harmless) {
                return true;
            }
        };
        return new Keybox("default", KeyAccess.of(home, Map.of(), false), listener, Clock.systemUTC());
    }

    private static boolean write(KeyboxTransaction work, String path, String text) {
        work.draft().write(path, text.getBytes(UTF_8), Permissions.PRIVATE);
        return true;
    }

    private Map<String, String> contents() throws IOException {
        Map<String, String> found = new TreeMap<>();
        try (Stream<Path> files = Files.walk(box().folder())) {
            for (Path file : files.filter(each -> !each.endsWith("keybox.conf") && !each.endsWith(".lock"))
                    .skip(1)
                    .toList()) {
                found.put(
                        box().folder().relativize(file).toString(),
                        Files.isDirectory(file) ? "folder" : Files.readString(file));
            }
        }
        return found;
    }

    @Test
    void theNextCommandFindsEverythingAsItWasAndSaysSo() throws IOException {
        box().change(work -> write(work, "a/changed", "old") && write(work, "b/deleted", "old"));
        Map<String, String> before = contents();
        Function<KeyboxTransaction, Boolean> command = work -> {
            work.draft().delete("b/deleted");
            return write(work, "a/changed", "new") && write(work, "c/inner/added", "new");
        };

        for (int step = 1; step <= 6; step++) {
            AtomicInteger left = new AtomicInteger(step);
            Journal dying = new Journal(box().folder(), () -> {
                if (left.decrementAndGet() == 0) {
                    throw new Crash();
                }
            });
            assertThatThrownBy(() -> box().change(command, dying)).isInstanceOf(Crash.class);
            if (step > 3) {
                box().list();
            } else {
                box().change(work -> true);
            }
            assertThat(contents()).as("step %d", step).isEqualTo(before);
        }
        assertThat(told).hasSize(3).allMatch(message -> message.contains("interrupted half-way"));

        box().change(command);
        assertThat(contents())
                .isEqualTo(Map.of(
                        "a", "folder", "a/changed", "new", "c", "folder", "c/inner", "folder", "c/inner/added", "new"));
    }

    @Test
    void aFileThatCannotBeWrittenUndoesThoseBeforeIt() throws IOException {
        box().change(work -> write(work, "a/changed", "old") && write(work, "b/file", "old"));
        Map<String, String> before = contents();
        assertThatThrownBy(() ->
                        box().change(work -> write(work, "a/changed", "new") && write(work, "b/file/below", "new")))
                .hasMessageContaining("Nothing was changed");
        assertThat(contents()).isEqualTo(before);
    }
}

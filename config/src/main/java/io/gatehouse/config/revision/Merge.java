package io.gatehouse.config.revision;

import com.github.difflib.DiffUtils;
import com.github.difflib.patch.AbstractDelta;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Two people's changes to the same files, put together.
 *
 * @param conflicts the files in which both changed the same place; {@code files} has my version of those
 */
public record Merge(ConfigFiles files, List<String> conflicts) {

    public static Merge of(ConfigFiles base, ConfigFiles mine, ConfigFiles theirs) {
        ConfigFiles files = theirs;
        List<String> conflicts = new ArrayList<>();
        for (String name : mine.differingFrom(base)) {
            boolean both = !theirs.agreesWith(base, name) && !theirs.agreesWith(mine, name);
            Optional<String> merged =
                    both && Masking.isShown(name) && base.has(name) && mine.has(name) && theirs.has(name)
                            ? lines(split(base.text(name)), split(mine.text(name)), split(theirs.text(name)))
                            : Optional.empty();
            if (merged.isPresent()) {
                files = files.with(name, merged.get());
            } else {
                files = mine.has(name) ? files.with(name, mine.bytes(name)) : files.without(name);
                if (both) {
                    conflicts.add(name);
                }
            }
        }
        return new Merge(files, List.copyOf(conflicts));
    }

    private static List<String> split(String text) {
        return List.of(text.split("(?<=\n)"));
    }

    private static Optional<String> lines(List<String> base, List<String> mine, List<String> theirs) {
        List<AbstractDelta<String>> changes = Stream.of(theirs, mine)
                .flatMap(side -> DiffUtils.diff(base, side).getDeltas().stream())
                .sorted(Comparator.comparingInt(change -> change.getSource().getPosition()))
                .toList();
        StringBuilder merged = new StringBuilder();
        int done = 0;
        int lastStart = -1;
        for (AbstractDelta<String> change : changes) {
            int start = change.getSource().getPosition();
            if (start < done || start == lastStart) {
                return Optional.empty();
            }
            base.subList(done, start).forEach(merged::append);
            change.getTarget().getLines().forEach(merged::append);
            done = start + change.getSource().size();
            lastStart = start;
        }
        base.subList(done, base.size()).forEach(merged::append);
        return Optional.of(merged.toString());
    }
}

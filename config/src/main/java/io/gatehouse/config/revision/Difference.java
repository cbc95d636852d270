package io.gatehouse.config.revision;

import com.github.difflib.DiffUtils;
import com.github.difflib.UnifiedDiffUtils;
import java.util.List;

/** How one file differs between two configurations. {@code lines} are those of a unified diff, without its header. */
public record Difference(String file, Change change, List<String> lines) {
    private static final int CONTEXT = 3;
    private static final int MAX_LINES = 10_000;

    public enum Change {
        ADDED,
        CHANGED,
        REMOVED
    }

    /** Files that are not shown, or are very long, come without lines. */
    public static List<Difference> between(ConfigFiles before, ConfigFiles after) {
        return after.differingFrom(before).stream()
                .map(name -> new Difference(
                        name,
                        !before.has(name) ? Change.ADDED : after.has(name) ? Change.CHANGED : Change.REMOVED,
                        Masking.isShown(name) ? unified(linesOf(before, name), linesOf(after, name)) : List.of()))
                .toList();
    }

    private static List<String> linesOf(ConfigFiles files, String name) {
        return files.has(name) ? files.text(name).lines().toList() : List.of();
    }

    private static List<String> unified(List<String> before, List<String> after) {
        return Math.max(before.size(), after.size()) > MAX_LINES
                ? List.of()
                : UnifiedDiffUtils.generateUnifiedDiff("", "", before, DiffUtils.diff(before, after), CONTEXT).stream()
                        .skip(2)
                        .toList();
    }
}

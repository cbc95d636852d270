package io.gatehouse.it.support;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The objects that survive a full collection, by class; or the difference between two such counts. */
public record LiveObjects(Map<String, Share> byClass) {
    private static final Pattern ROW = Pattern.compile("(?m)^ *\\d+: +(\\d+) +(\\d+) +(\\S+)");

    public record Share(String className, long instances, long bytes) {
        Share plus(Share other) {
            return new Share(className, instances + other.instances, bytes + other.bytes);
        }
    }

    /** From the output of {@code jcmd GC.class_histogram}. */
    public static LiveObjects parse(String histogram) {
        Map<String, Share> byClass = new HashMap<>();
        ROW.matcher(histogram)
                .results()
                .map(row -> new Share(row.group(3), Long.parseLong(row.group(1)), Long.parseLong(row.group(2))))
                .forEach(share -> byClass.merge(share.className, share, Share::plus));
        if (byClass.isEmpty()) {
            throw new IllegalArgumentException("Not a histogram: " + histogram);
        }
        return new LiveObjects(byClass);
    }

    public LiveObjects since(LiveObjects earlier) {
        Map<String, Share> growth = new HashMap<>(byClass);
        earlier.byClass.forEach(
                (name, share) -> growth.merge(name, new Share(name, -share.instances, -share.bytes), Share::plus));
        return new LiveObjects(growth);
    }

    public long bytes() {
        return byClass.values().stream().mapToLong(Share::bytes).sum();
    }

    public long instances(String endOfClassName) {
        return byClass.values().stream()
                .filter(share -> share.className.endsWith(endOfClassName))
                .mapToLong(Share::instances)
                .sum();
    }

    public List<Share> largest(int count) {
        return byClass.values().stream()
                .sorted(Comparator.comparingLong(Share::bytes).reversed())
                .limit(count)
                .toList();
    }
}

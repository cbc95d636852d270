package io.gatehouse.web.feature.cache;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Policy;
import com.github.benmanes.caffeine.cache.RemovalCause;
import io.gatehouse.http.Headers;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The stored responses by URL, with all variants of a URL together. It keeps to a number of entries and of bytes. */
final class EntryIndex {
    private static final int MAX_VARIANTS = 32;

    private final Cache<String, List<BodyStore.Item>> urls;
    private final int mostVariants;
    private final long share;
    private final boolean bodiesCount;

    /** Each entry weighs at least its equal share of {@code heapBytes}, so that one weight enforces both limits. */
    EntryIndex(int maxEntries, long heapBytes, boolean bodiesCount) {
        this.mostVariants = Math.min(MAX_VARIANTS, maxEntries);
        this.share = Math.max(1, Math.min(heapBytes, Integer.MAX_VALUE) / maxEntries);
        this.bodiesCount = bodiesCount;
        this.urls = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(share * maxEntries)
                .<String, List<BodyStore.Item>>weigher((url, items) -> (int) Math.min(
                        Integer.MAX_VALUE,
                        items.stream().mapToLong(this::weight).sum()))
                .evictionListener(EntryIndex::evicted)
                .build();
    }

    private static void evicted(@Nullable String url, @Nullable List<BodyStore.Item> items, RemovalCause cause) {
        requireNonNull(items).forEach(BodyStore.Item::discard);
    }

    private long weight(BodyStore.Item item) {
        long bytes = 500 + item.entry().url().length() + (bodiesCount ? item.length() : 0);
        for (Headers.Line line : item.entry().headers()) {
            bytes += 100 + line.name().length() + line.value().length();
        }
        return Math.max(share, bytes);
    }

    /** The newest first. All of them vary by the same headers. */
    List<BodyStore.Item> variants(String url) {
        return requireNonNullElse(urls.getIfPresent(url), List.of());
    }

    /** Adds the item unless it has become {@code outdated}, which is asked while no removal of its URL can happen. */
    void add(BodyStore.Item item, BooleanSupplier outdated) {
        makeRoomFor(item);
        Variant variant = item.entry().variant();
        urls.asMap().compute(item.entry().url(), (url, earlier) -> {
            if (outdated.getAsBoolean()) {
                item.discard();
                return earlier;
            }
            List<BodyStore.Item> kept = new ArrayList<>(List.of(item));
            for (BodyStore.Item other : requireNonNullElse(earlier, List.<BodyStore.Item>of())) {
                Variant its = other.entry().variant();
                if (kept.size() < mostVariants && its.names().equals(variant.names()) && !its.equals(variant)) {
                    kept.add(other);
                } else {
                    other.discard();
                }
            }
            return List.copyOf(kept);
        });
        urls.cleanUp();
    }

    /** Caffeine would rather turn a new entry away than drop one that was popular once. */
    private void makeRoomFor(BodyStore.Item item) {
        Policy.Eviction<String, List<BodyStore.Item>> eviction =
                urls.policy().eviction().orElseThrow();
        String own = item.entry().url();
        long needed = variants(own).stream()
                        .anyMatch(other ->
                                other.entry().variant().equals(item.entry().variant()))
                ? 0
                : weight(item);
        while (needed <= eviction.getMaximum() && eviction.weightedSize().orElse(0) + needed > eviction.getMaximum()) {
            Optional<String> coldest = eviction.coldest(2).keySet().stream()
                    .filter(url -> !url.equals(own))
                    .findFirst();
            if (coldest.isEmpty()) {
                return;
            }
            remove(coldest.get(), any -> true);
            urls.cleanUp();
        }
    }

    void remove(String url, Predicate<BodyStore.Item> unwanted) {
        urls.asMap().compute(url, (same, items) -> {
            Map<Boolean, List<BodyStore.Item>> parts = requireNonNullElse(items, List.<BodyStore.Item>of()).stream()
                    .collect(Collectors.partitioningBy(unwanted));
            requireNonNull(parts.get(true)).forEach(BodyStore.Item::discard);
            List<BodyStore.Item> kept = requireNonNull(parts.get(false));
            return kept.isEmpty() ? null : kept;
        });
    }

    Set<String> urls() {
        return urls.asMap().keySet();
    }

    Stream<BodyStore.Item> items() {
        return urls.asMap().values().stream().flatMap(List::stream);
    }
}

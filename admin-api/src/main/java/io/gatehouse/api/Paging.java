package io.gatehouse.api;

import io.gatehouse.config.declaration.ValueTypes;
import jakarta.ws.rs.QueryParam;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Which part of a list is asked for. */
public class Paging {
    private static final int USUAL = 100;
    private static final int MOST = 500;

    @QueryParam("limit")
    @Nullable
    String limit;

    @QueryParam("after")
    @Nullable
    String after;

    /** One more than is shown, to see whether the list goes on. */
    int toFetch() {
        return (limit == null ? USUAL : ValueTypes.integer(1, MOST).parse(limit)) + 1;
    }

    int offset() {
        return after == null ? 0 : ValueTypes.integer(0, 1_000_000_000).parse(after);
    }

    /** For a list whose numbers fall. */
    long before() {
        return after == null
                ? Long.MAX_VALUE
                : ValueTypes.bytes(0, Long.MAX_VALUE).parse(after);
    }

    /** {@code fetched} starts at the offset. */
    <T> Page<T> of(List<T> fetched) {
        return of(fetched, any -> offset() + toFetch() - 1L);
    }

    <T> Page<T> of(List<T> fetched, ToLongFunction<T> number) {
        int shown = toFetch() - 1;
        return fetched.size() > shown
                ? new Page<>(
                        List.copyOf(fetched.subList(0, shown)),
                        String.valueOf(number.applyAsLong(fetched.get(shown - 1))))
                : new Page<>(fetched, null);
    }

    <T> Page<T> ofAll(List<T> all) {
        return of(all.stream().skip(offset()).limit(toFetch()).toList());
    }
}

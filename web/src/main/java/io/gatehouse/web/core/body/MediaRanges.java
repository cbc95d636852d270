package io.gatehouse.web.core.body;

import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The media types that a filter works on, such as {@code text/html}, {@code text/*} or {@code *+xml}. */
public record MediaRanges(Pattern pattern) {
    public static final ValueType<MediaRanges> TYPE = ValueTypes.matching(
                    "media type, in which * stands for anything", "[\\w*.+-]+/[\\w*.+-]+|\\*[\\w.+-]*")
            .list("[\\s,]+")
            .map(ranges -> new MediaRanges(Pattern.compile(ranges.stream()
                    .map(range -> Pattern.quote(range.toLowerCase(Locale.ROOT)).replace("*", "\\E.*\\Q"))
                    .collect(Collectors.joining("|")))));

    /** Whether the Content-Type of a request or response is among them. Only {@code *} covers a missing one. */
    public boolean cover(Headers message) {
        return !pattern.pattern().isEmpty()
                && pattern.matcher(HeaderText.mediaType(message.first("Content-Type")))
                        .matches();
    }
}

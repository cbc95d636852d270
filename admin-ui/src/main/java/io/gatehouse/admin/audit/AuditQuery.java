package io.gatehouse.admin.audit;

import io.gatehouse.admin.frame.Browser;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.persistence.audit.AuditEvent;
import io.gatehouse.persistence.audit.AuditStore;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.util.Locale;
import java.util.Optional;

/** The search that an address of the audit page, or of its export, asks for. Days are those of UTC. */
final class AuditQuery {

    /** The database cannot hold every year that Java can. */
    private static final DateTimeFormatter DAY = new DateTimeFormatterBuilder()
            .appendValue(ChronoField.YEAR, 4)
            .appendPattern("-MM-dd")
            .toFormatter(Locale.ROOT)
            .withResolverStyle(ResolverStyle.STRICT);

    private AuditQuery() {}

    static AuditStore.Search of(HttpServletRequest request) {
        return new AuditStore.Search(
                Browser.parameter(request, "q"),
                given(request, "kind").map(ValueTypes.choice(AuditEvent.Kind.class)::parse),
                given(request, "from").map(AuditQuery::startOf),
                given(request, "to").map(day -> startOf(day).plus(Duration.ofDays(1))));
    }

    private static Optional<String> given(HttpServletRequest request, String name) {
        return Optional.of(Browser.parameter(request, name)).filter(value -> !value.isEmpty());
    }

    private static Instant startOf(String day) {
        try {
            return LocalDate.parse(day, DAY).atStartOfDay(ZoneOffset.UTC).toInstant();
        } catch (DateTimeParseException e) {
            throw new InvalidValueException("'" + day + "' is not a day such as 2030-12-31.");
        }
    }
}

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
import java.time.format.DateTimeParseException;
import java.util.Optional;

/** The search that an address of the audit page, or of its export, asks for. Days are those of UTC. */
final class AuditQuery {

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
            return LocalDate.parse(day).atStartOfDay(ZoneOffset.UTC).toInstant();
        } catch (DateTimeParseException e) {
            throw new InvalidValueException("'" + day + "' is not a day such as 2030-12-31.");
        }
    }
}

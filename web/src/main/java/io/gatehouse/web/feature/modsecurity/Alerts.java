package io.gatehouse.web.feature.modsecurity;

import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.persistence.links.Need;
import io.gatehouse.persistence.links.RefusedUrlStore.Outcome;
import io.gatehouse.web.core.component.RefusalLog;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.page.LogText;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Tells the log and the console which rules have matched. */
final class Alerts {
    private static final Logger LOG = Logger.getLogger(ModsecurityFilter.class.getName());
    private static final int MOST_NAMED = 8;

    private final String filter;
    private final Level level;
    private final boolean learns;
    private final RefusalLog record;

    Alerts(Setup setup) {
        filter = setup.name();
        learns = setup.get(ModsecurityParameters.DETECTION_ONLY);
        record = new RefusalLog(setup);
        level = switch (setup.get(ModsecurityParameters.ALERT_LEVEL)) {
            case ERROR -> Level.SEVERE;
            case NOTICE -> Level.WARNING;
            case INFO -> Level.INFO;
        };
    }

    private static Stream<Transaction.Match> ofTheFiles(List<Transaction.Match> matches) {
        return matches.stream().filter(match -> Long.parseLong(match.id()) < ModsecurityParameters.OWN_IDS);
    }

    static String describe(List<Transaction.Match> matches) {
        String named = ofTheFiles(matches)
                .limit(MOST_NAMED)
                .map(Transaction.Match::toString)
                .collect(Collectors.joining("; "));
        return named.isEmpty() ? "a rule that does not log" : named;
    }

    Refusal refusal(Exchange exchange, RequestTarget target, Transaction.Block block, List<Transaction.Match> matches) {
        report(exchange, target, matches, Outcome.REFUSED);
        return new Refusal(
                block.status() >= 400 ? block.status() : 403,
                "The request, or its answer, breaks a security rule of this site.",
                new IllegalArgumentException(describe(matches)));
    }

    void passed(Exchange exchange, RequestTarget target, List<Transaction.Match> matches) {
        report(
                exchange,
                target,
                matches,
                learns && exchange.reply().status() < 400 ? Outcome.ACCEPTED : Outcome.FAILED);
    }

    /** A rule that only adds up is never offered for exclusion: that would switch all others off. */
    private void report(Exchange exchange, RequestTarget target, List<Transaction.Match> matches, Outcome outcome) {
        if (ofTheFiles(matches).findAny().isEmpty()) {
            return;
        }
        LOG.log(
                level,
                () -> LogText.of("Request " + exchange.id() + ": '" + filter + "' "
                        + (outcome == Outcome.REFUSED ? "blocks " : "lets pass ") + target.path() + ": "
                        + describe(matches)));
        ofTheFiles(matches)
                .filter(match -> !match.isVerdict())
                .limit(Need.MAX_NAMES)
                .forEach(match -> record.add(
                        exchange,
                        outcome,
                        target.path(),
                        "rule " + match.id() + " " + match.message(),
                        new Need(Need.Path.NONE, List.of(match.id()))));
    }
}

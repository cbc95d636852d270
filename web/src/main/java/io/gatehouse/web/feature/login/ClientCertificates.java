package io.gatehouse.web.feature.login;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;

import io.gatehouse.config.declaration.FromFile;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.http.Refusal;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.keybox.format.KeyFiles;
import io.gatehouse.web.core.component.KeyTypes;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Environment;
import io.gatehouse.web.core.exchange.Exchange;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The ClientCert parameters: which certificates are asked for, and how they stay tied to a login. */
public final class ClientCertificates {
    enum Mode {
        REQUIRE,
        OPTIONAL,
        OPTIONAL_NO_CA,
        WANT
    }

    /** {@code depth} is the most certificates above the client's, up to and with the nearest in the CAFile. */
    record Demand(Mode mode, int depth, boolean hasLocation) {
        static Demand parse(String text) {
            String[] parts = text.split(":", 3);
            Mode mode = ValueTypes.choice(Mode.class).parse(parts[0]);
            if (mode == Mode.WANT && parts.length > 1) {
                throw new InvalidValueException("'want' takes no depth and no location");
            }
            return new Demand(
                    mode,
                    parts.length > 1 && !parts[1].isEmpty()
                            ? ValueTypes.integer(0, 20).parse(parts[1])
                            : 10,
                    parts.length == 3);
        }
    }

    /** A certificate that the client showed. */
    record Shown(X509Certificate certificate, boolean verified) {
        String fingerprint() {
            return Secrets.text(Secrets.sha256(encoded()));
        }

        String encoded() {
            return Base64.getEncoder().encodeToString(Pem.der(certificate));
        }
    }

    private static final Parameter<Demand> DEMAND = Parameter.of(
            "ClientCert",
            ValueType.of("require, optional, optional_no_ca or want[:depth[:location]]", Demand::parse),
            "Looks at the client's TLS certificate.");
    private static final Parameter<FromFile<List<X509Certificate>>> AUTHORITIES =
            Parameter.of("ClientCert.CAFile", KeyTypes.CERTIFICATES, "The authorities whose certificates count.");
    private static final Parameter<FromFile<List<X509CRL>>> REVOKED = Parameter.of(
            "ClientCert.CRLFile",
            KeyTypes.read("PEM or DER file", KeyFiles::revocationLists),
            "Revocation lists: a current one for each authority in a chain.");
    private static final Parameter<Boolean> SEND_ALWAYS = Parameter.of(
                    "SendAlwaysClientCert",
                    BOOLEAN,
                    "Also shows the steps a certificate that first appears in the middle of a flow.")
            .byDefault("false");
    private static final Parameter<String> NONE_REDIRECT = Parameter.of(
            "NoClientCertRedirect",
            Redirects.TARGET,
            "Where a client without a certificate is sent instead of the login.");
    private static final Parameter<Boolean> STORE = Parameter.of(
                    "StoreClientCert",
                    BOOLEAN,
                    "Keeps the certificate in the session, so that later connections need not show it.")
            .byDefault("false");
    private static final Parameter<Boolean> CHECK_ALWAYS = Parameter.of(
                    "CheckAlwaysClientCert",
                    BOOLEAN,
                    "Refuses a request whose certificate is not the one of the login.")
            .byDefault("true");
    private static final Parameter<List<String>> METHODS = Parameter.of(
                    "RequestPeerCertificate", Redirects.METHODS, "The methods whose steps see the certificate.")
            .byDefault("authenticate:stepup:unlock");
    static final List<Parameter<?>> PARAMETERS =
            List.of(DEMAND, AUTHORITIES, REVOKED, SEND_ALWAYS, NONE_REDIRECT, STORE, CHECK_ALWAYS, METHODS);

    private final Settings settings;
    private final Optional<Demand> demand;
    private final Optional<ChainCheck> chains;

    ClientCertificates(Setup setup) {
        settings = setup.settings();
        demand = setup.find(DEMAND);
        chains = demand.map(given -> new ChainCheck(
                setup.get(AUTHORITIES).content(),
                setup.find(REVOKED).map(FromFile::content).orElse(List.of()),
                given.depth,
                setup.services().clock()));
        setup.find(AUTHORITIES).ifPresent(given -> {
            KeyTypes.watch(setup, AUTHORITIES.name(), given.content());
            setup.registry().askForClientCertificates(setup.context(), given.content());
        });
    }

    /** Whom the listener must name, and trust, when it asks clients for a certificate. */
    public static List<X509Certificate> authorities(GatewayConfig config) {
        return config.contexts().stream()
                .flatMap(context -> context.webApp().components())
                .flatMap(component -> component instanceof ComponentConfig.Declared declared
                        ? declared.settings().find(AUTHORITIES).stream()
                        : Stream.empty())
                .flatMap(file -> file.content().stream())
                .distinct()
                .toList();
    }

    static void review(Review review) {
        Optional<Demand> given = review.settings().find(DEMAND);
        if (given.isEmpty()) {
            review.withoutEffect("without ClientCert", PARAMETERS.toArray(Parameter<?>[]::new));
            return;
        }
        review.require(AUTHORITIES, "with ClientCert");
        if (given.get().hasLocation) {
            review.warning(
                    DEMAND,
                    "the location in ClientCert has no effect. The listener asks for certificates when a client connects.");
        }
    }

    /** Refuses a certificate that does not verify, unless the mode is optional_no_ca. */
    Optional<Shown> shown(Exchange exchange) {
        List<X509Certificate> chain = chains.isEmpty() ? List.of() : Environment.clientCertificates(exchange);
        if (chain.isEmpty()) {
            return Optional.empty();
        }
        Optional<String> fault = chains.orElseThrow().fault(chain);
        if (fault.isPresent() && demand.orElseThrow().mode != Mode.OPTIONAL_NO_CA) {
            throw new Refusal(403, "Your certificate is not accepted: " + fault.get() + ".");
        }
        return Optional.of(new Shown(chain.get(0), fault.isEmpty()));
    }

    /** For a request that has a login. */
    void checkAgainst(Login login, Optional<Shown> shown) {
        String bound = login.text(Login.FINGERPRINT);
        boolean stored = !login.text(Login.CERTIFICATE).isEmpty();
        if (shown.isEmpty() && !stored) {
            requireIfDemanded();
        }
        boolean differs = shown.map(own -> !own.fingerprint().equals(bound)).orElse(!stored);
        if (demand.isPresent() && settings.get(CHECK_ALWAYS) && !bound.isEmpty() && differs) {
            throw new Refusal(403, "This session was opened with another client certificate.");
        }
    }

    /** Where to send a client who has no certificate, if anywhere. */
    Optional<String> detour(Optional<Shown> shown) {
        Optional<String> detour = settings.find(NONE_REDIRECT).filter(any -> demand.isPresent() && shown.isEmpty());
        if (shown.isEmpty() && detour.isEmpty()) {
            requireIfDemanded();
        }
        return detour;
    }

    private void requireIfDemanded() {
        if (demand.filter(given -> given.mode == Mode.REQUIRE).isPresent()) {
            throw new Refusal(403, "A client certificate is needed here.");
        }
    }

    Optional<Shown> forSteps(Optional<Shown> shown, String method, boolean hadAtStart) {
        return shown.filter(any -> (hadAtStart || settings.get(SEND_ALWAYS))
                && settings.get(METHODS).contains(method));
    }

    Login bind(Login login, Shown shown) {
        Login bound = login.with(Login.FINGERPRINT, shown.fingerprint());
        return settings.get(STORE) && shown.verified ? bound.with(Login.CERTIFICATE, shown.encoded()) : bound;
    }
}

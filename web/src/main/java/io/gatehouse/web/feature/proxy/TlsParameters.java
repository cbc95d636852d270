package io.gatehouse.web.feature.proxy;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;
import static io.gatehouse.web.feature.proxy.ConnectorParameters.transport;

import io.gatehouse.config.declaration.FromFile;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyReference;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.web.core.component.KeyTypes;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.feature.proxy.transport.BackendTls;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;

/** The parameters for TLS towards a back end. */
final class TlsParameters {
    private record Own(KeyReference reference, List<X509Certificate> chain) {}

    private static final Parameter<FromFile<List<X509Certificate>>> ANCHORS = transport(
            "SSLCACertificateFile", KeyTypes.CERTIFICATES, "Whom to trust. The Java runtime's authorities if not set.");
    private static final Parameter<FromFile<Own>> CERTIFICATE = transport(
            "SSLClientCertificateFile",
            KeyTypes.reference(reference -> new Own(reference, reference.chain())),
            "The gateway's certificate and chain, for mutual TLS.");
    private static final Parameter<FromFile<PrivateKey>> KEY = transport(
            "SSLClientKeyFile", KeyTypes.PRIVATE_KEY, "Its private key, if that is not where the certificate is.");
    private static final Parameter<Boolean> CHECK_NAME = transport(
                    "SSLCheckPeerHostname", BOOLEAN, "Requires the certificate to name the host in InetAddress.")
            .byDefault("true")
            .secure("true");
    private static final Parameter<Boolean> VERIFY = Parameter.of(
                    "SSLVerifyPeer", BOOLEAN, "false accepts any certificate at all.")
            .byDefault("true")
            .secure("true");
    private static final Parameter<List<String>> PROTOCOLS = transport(
                    "SSLProtocol",
                    ValueTypes.matching("protocol: TLSv1.2 or TLSv1.3", "TLSv1\\.[23]")
                            .list("[\\s,+]+|-all"),
                    "The TLS versions to offer.")
            .alsoSpelt("Transport.SSLProtocol", "Secure.Protocol")
            .byDefault("TLSv1.2 TLSv1.3");

    static final List<Parameter<?>> ALL = List.of(
            ANCHORS,
            CERTIFICATE,
            KEY,
            CHECK_NAME,
            VERIFY,
            PROTOCOLS,
            Parameter.noEffect("SSLCache", "TLS sessions are always resumed where the back end allows it.")
                    .alsoSpelt("Transport.SSLCache"));

    private TlsParameters() {}

    static BackendTls read(Setup setup) {
        BackendTls tls = read(setup.settings());
        KeyTypes.watch(setup, ANCHORS.name(), tls.anchors());
        KeyTypes.watch(
                setup, CERTIFICATE.name(), tls.own().map(Credential::chain).orElse(List.of()));
        return tls;
    }

    private static BackendTls read(Settings settings) {
        return new BackendTls(
                settings.find(ANCHORS).map(FromFile::content).orElse(List.of()),
                settings.find(CERTIFICATE)
                        .map(FromFile::content)
                        .map(own -> Credential.of(
                                settings.find(KEY).map(FromFile::content).orElseGet(own.reference::privateKey),
                                own.chain)),
                settings.get(VERIFY),
                settings.get(CHECK_NAME),
                settings.get(PROTOCOLS));
    }

    static void review(Review review, Parameter<Boolean> useTls) {
        if (!review.settings().get(useTls)) {
            // Plain text where TLS was meant must not pass as a warning.
            ALL.stream()
                    .filter(review.settings()::isSet)
                    .forEach(set -> review.error(
                            set,
                            set.name() + " is set, but the connector does not use TLS; set " + useTls.name() + "."));
            return;
        }
        if (review.settings().isSet(KEY)) {
            review.require(CERTIFICATE, "with SSLClientKeyFile");
        }
        try {
            read(review.settings());
        } catch (KeyboxException e) {
            review.error(CERTIFICATE, CERTIFICATE.name() + ": " + e.getMessage() + ".");
        }
    }
}

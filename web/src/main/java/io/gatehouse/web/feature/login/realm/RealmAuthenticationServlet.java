package io.gatehouse.web.feature.login.realm;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.model.WebApp;
import io.gatehouse.keybox.KeyReference;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayServlet;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The built-in authentication service: the realms of auth.xml. */
public final class RealmAuthenticationServlet implements GatewayServlet {
    private static final String NO_REMOTE = "No remote authentication service is called.";

    private static final String REMOTE_PARAMETERS = """
            TargetURI Encoding EnablePollTerminatedCalls PollTerminatedCalls.Interval InetAddress LoadBalancing
            LoadBalancing.SessionSticky MappingType URIPrefix HostName AutoRewrite AllowedMethods AllowEncodedSlashes
            CookieManager LogoutURI KeepAlive KeepAlive.ConnectionPoolSize KeepAlive.InactiveInterval
            KeepAlive.LifeTime ConnectTimeout RequestTimeout StreamIdleTimeout ConnectionRetries
            ResourceManager.RetryTimeout ProxyPolicy DNSCache.ttl UseSSL SSLCACertificateFile SSLClientCertificateFile
            SSLClientKeyFile SSLCheckPeerHostname SSLVerifyPeer SSLProtocol SSLCache""";

    public static final ComponentType TYPE = ComponentType.servlet(
                    "RealmAuthenticationServlet",
                    "The built-in authentication service, set up by auth.xml.",
                    List.of(),
                    RealmAuthenticationServlet::new)
            .playing(Roles.AUTHENTICATION)
            .reviewedBy(RealmAuthenticationServlet::reviewVerifiers);

    public static final ComponentType ESAUTH = ComponentType.servlet(
                    "Esauth4ConnectorServlet",
                    "Another name for the built-in authentication service, so that a carried-over file loads.",
                    Stream.of(REMOTE_PARAMETERS.split("\\s+"))
                            .<Parameter<?>>map(
                                    name -> Parameter.noEffect(name, NO_REMOTE).alsoSpelt("Transport." + name))
                            .toList(),
                    RealmAuthenticationServlet::new)
            .playing(Roles.AUTHENTICATION)
            .reviewedBy(RealmAuthenticationServlet::reviewVerifiers)
            .reviewedBy(review -> review.warning(
                    "Esauth4ConnectorServlet uses the built-in authentication service, with the realms of auth.xml. "
                            + NO_REMOTE));

    private final Map<String, Realm> realms = new HashMap<>();

    private RealmAuthenticationServlet(Setup setup) {
        Assemblers assemblers = new Assemblers(setup);
        setup.auth()
                .realms()
                .forEach((name, config) -> realms.put(name, new RealmBuilder(setup, config).build(assemblers)));
    }

    private static void reviewVerifiers(Review review) {
        try {
            for (KeyReference reference : Assemblers.furtherVerifiers(review.context())) {
                review.diagnostics().dependsOn(reference.file());
                reference.signers();
            }
        } catch (KeyboxException e) {
            review.diagnostics()
                    .error(
                            review.context().webApp().contextParameters().location(WebApp.VERIFIER_CERTIFICATES),
                            "SectokenVerifierCert: " + e.getMessage() + ".");
        }
    }

    public Optional<Realm> realm(String name) {
        return Optional.ofNullable(realms.get(name));
    }

    public Collection<Realm> realms() {
        return Collections.unmodifiableCollection(realms.values());
    }
}

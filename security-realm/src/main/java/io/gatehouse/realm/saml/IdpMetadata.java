package io.gatehouse.realm.saml;

import static io.gatehouse.realm.saml.SamlXml.METADATA;
import static io.gatehouse.realm.saml.SamlXml.SIGNATURE;
import static io.gatehouse.realm.saml.SamlXml.children;
import static io.gatehouse.realm.saml.SamlXml.text;

import io.gatehouse.realm.provider.ProviderHttp;
import io.gatehouse.realm.provider.RejectedException;
import java.io.ByteArrayInputStream;
import java.io.StringReader;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.security.cert.CertificateFactory;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.w3c.dom.Element;
import org.xml.sax.InputSource;

/** What an identity provider says of itself. Its keys are the only ones that are believed. */
record IdpMetadata(
        String entityId,
        String loginUrl,
        Optional<String> logoutUrl,
        Optional<String> logoutAnswerUrl,
        List<PublicKey> keys,
        boolean wantsSignedRequests) {
    static final String REDIRECT = "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect";
    static final String POST = "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST";

    /** Throws {@link RejectedException}. */
    static IdpMetadata read(String xml, Optional<String> issuer) {
        List<Element> entities = entitiesIn(SamlXml.parse(new InputSource(
                        new StringReader(xml.replace("\uFEFF", "").strip()))))
                .filter(entity ->
                        !children(entity, METADATA, "IDPSSODescriptor").isEmpty())
                .filter(entity ->
                        issuer.map(entity.getAttribute("entityID")::equals).orElse(true))
                .toList();
        if (entities.size() != 1) {
            throw new RejectedException("It describes " + entities.size() + " identity providers"
                    + issuer.map(name -> " named " + name + ".")
                            .orElse(entities.isEmpty() ? "." : "; issuer chooses one."));
        }
        Element idp = children(entities.get(0), METADATA, "IDPSSODescriptor").get(0);
        List<PublicKey> keys = children(idp, METADATA, "KeyDescriptor").stream()
                .filter(key -> !key.getAttribute("use").equals("encryption"))
                .flatMap(key -> children(key, SIGNATURE, "KeyInfo").stream())
                .flatMap(info -> children(info, SIGNATURE, "X509Data").stream())
                .flatMap(data ->
                        children(data, SIGNATURE, "X509Certificate").stream().limit(1))
                .map(IdpMetadata::keyOf)
                .toList();
        if (keys.isEmpty()) {
            throw new RejectedException("It has no signing certificate.");
        }
        Optional<String> logout = address(idp, "SingleLogoutService", "Location");
        return new IdpMetadata(
                entities.get(0).getAttribute("entityID"),
                address(idp, "SingleSignOnService", "Location")
                        .orElseThrow(() -> new RejectedException("It has no SingleSignOnService for HTTP-Redirect.")),
                logout,
                address(idp, "SingleLogoutService", "ResponseLocation").or(() -> logout),
                keys,
                idp.getAttribute("WantAuthnRequestsSigned").matches("true|1"));
    }

    private static Stream<Element> entitiesIn(Element element) {
        return SamlXml.is(element, METADATA, "EntityDescriptor")
                ? Stream.of(element)
                : Stream.of("EntityDescriptor", "EntitiesDescriptor")
                        .flatMap(name -> children(element, METADATA, name).stream())
                        .flatMap(IdpMetadata::entitiesIn);
    }

    private static Optional<String> address(Element idp, String service, String attribute) {
        try {
            return children(idp, METADATA, service).stream()
                    .filter(endpoint ->
                            endpoint.getAttribute("Binding").equals(REDIRECT) && endpoint.hasAttribute(attribute))
                    .findFirst()
                    .map(endpoint -> ProviderHttp.address(
                                    endpoint.getAttribute(attribute).strip())
                            .toString());
        } catch (IllegalArgumentException e) {
            throw new RejectedException(service + ": " + e.getMessage() + ".");
        }
    }

    private static PublicKey keyOf(Element certificate) {
        try {
            return CertificateFactory.getInstance("X.509")
                    .generateCertificate(new ByteArrayInputStream(SamlXml.decode(text(certificate))))
                    .getPublicKey();
        } catch (GeneralSecurityException e) {
            throw new RejectedException("One of its certificates is damaged.");
        }
    }
}

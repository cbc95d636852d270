package io.gatehouse.realm.saml;

import java.security.cert.CertificateEncodingException;
import java.util.Base64;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the gateway says of itself to a provider. */
final class OwnMetadata {
    private OwnMetadata() {}

    static String of(SamlSettings settings, String consumerUrl, String logoutUrl) {
        return SamlXml.write("""
                <?xml version="1.0" encoding="UTF-8"?>
                <EntityDescriptor xmlns="%s" entityID="%s">
                <SPSSODescriptor protocolSupportEnumeration="%s" AuthnRequestsSigned="%s" WantAssertionsSigned="true">
                """, SamlXml.METADATA, settings.entityId(), SamlXml.PROTOCOL, settings.signsRequests())
                + settings.key().map(OwnMetadata::keys).orElse("")
                + Stream.of(IdpMetadata.REDIRECT, IdpMetadata.POST)
                        .map(binding -> SamlXml.write(
                                "<SingleLogoutService Binding=\"%s\" Location=\"%s\"/>\n", binding, logoutUrl))
                        .collect(Collectors.joining())
                + settings.nameIdFormat()
                        .map(format -> SamlXml.write("<NameIDFormat>%s</NameIDFormat>\n", format))
                        .orElse("")
                + SamlXml.write("""
                        <AssertionConsumerService Binding="%s" Location="%s" index="0" isDefault="true"/>
                        </SPSSODescriptor>
                        </EntityDescriptor>
                        """, IdpMetadata.POST, consumerUrl);
    }

    private static String keys(SamlSettings.Key key) {
        try {
            String certificate =
                    Base64.getEncoder().encodeToString(key.certificate().getEncoded());
            return (key.key().getAlgorithm().equals("RSA") ? Stream.of("signing", "encryption") : Stream.of("signing"))
                    .map(use -> SamlXml.write(
                            "<KeyDescriptor use=\"%s\"><KeyInfo xmlns=\"%s\"><X509Data><X509Certificate>%s</X509Certificate></X509Data></KeyInfo></KeyDescriptor>\n",
                            use, SamlXml.SIGNATURE, certificate))
                    .collect(Collectors.joining());
        } catch (CertificateEncodingException e) {
            throw new IllegalStateException(e);
        }
    }
}

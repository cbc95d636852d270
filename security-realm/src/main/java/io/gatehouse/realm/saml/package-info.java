/**
 * The gateway as a SAML 2.0 service provider. Signatures and encryption are Apache Santuario's work.
 * Start at {@link io.gatehouse.realm.saml.SamlProvider}. It uses provider, flow and users.
 */
package io.gatehouse.realm.saml;

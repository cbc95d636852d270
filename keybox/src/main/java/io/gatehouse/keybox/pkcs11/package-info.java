/**
 * Keys and certificates in an HSM.
 * Start at {@link io.gatehouse.keybox.pkcs11.Hsm}.
 * It may use passphrase, pki and format.
 */
package io.gatehouse.keybox.pkcs11;

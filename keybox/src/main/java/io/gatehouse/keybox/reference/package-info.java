/**
 * Turns a written key reference into a file, a keybox slot or an HSM's object.
 * Start at {@link io.gatehouse.keybox.reference.KeyReferences}.
 * It may use every other package of this module.
 */
package io.gatehouse.keybox.reference;
